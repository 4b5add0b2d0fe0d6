using static Dispatch.Formats.Tests.Imports;

namespace Dispatch.Formats.Tests.Tables;

public class SharedSheetTests
{
    private const string Units = "Unit,Pmin,Pmax,Cost\nA,0,10,1\nB,0,20,2\n";
    private const string Losses = "Loss coefficients (per MW)\n\n,B,A\nB,0.003,0.001\nA,0.001,0.002\n";

    [Theory]
    [InlineData($"{Units}\nHour,Load\n1,5\n2,7\n3,8\n")]
    [InlineData($"{Units}\nDemand\n\nHour,Load (MW)\n1,5\n2,7\n3,8\n")]
    [InlineData($"{Units}\n{Losses}\nDemand (MW)\n5\n7\n8\n")]
    [InlineData("Unit,Pmin,Pmax,Cost,,Hour,Load\nA,0,10,1,,1,5\nB,0,20,2,,2,7\n,,,,,3,8\n")]
    public void Demand_may_stand_below_the_units_or_beside_them(string text)
    {
        var parsed = Import(text);

        Assert.Equal([("A", 10), ("B", 20)], parsed.Valid().System.Units.Select(unit => (unit.Id, unit.MaxMw)));
        Assert.Equal([5, 7, 8], parsed.Valid().DemandMw?.Values);
        Assert.Empty(parsed.Warnings);
    }

    [Fact]
    public void Losses_and_one_figure_of_demand_may_follow_the_units()
    {
        var imported = Import($"{Units}\nDemand (MW),25\n\n{Losses}").Valid();

        Assert.Equal([25], imported.DemandMw?.Values);
        Assert.Equal(1, imported.System.Losses?.BaseMva);
        Assert.Equal([0.002, 0.001, 0.001, 0.003], imported.System.Losses?.B.SelectMany(row => row));
        Import($"{Units}\nHour,Load\n1,5\n2,x\n").AssertRefused("cell B7", "not a number");
    }

    [Theory]
    [InlineData($"{Units}\nLoad,-5,0,80\n", 3)]
    [InlineData($"{Units}\nLosses are neglected\n", 2)]
    [InlineData("Unit,Pmin,Pmax,Cost,,Load\nA,0,10,1,,5\nB,0,20,2,,7\n", 2)]
    public void What_belongs_to_the_units_stays_with_them(string text, int unitCount)
    {
        var (system, demandMw, _) = Import(text).Valid();

        Assert.Equal((unitCount, null, null), (system.Units.Count, demandMw, system.Losses));
    }
}
