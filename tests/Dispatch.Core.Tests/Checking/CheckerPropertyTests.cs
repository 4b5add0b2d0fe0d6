using Dispatch.Core.Checking;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Checking;

/// <summary>Seeded random schedules whose verdict is known from the way in which they were made.</summary>
public class CheckerPropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 25)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_system_built_tightly_round_a_schedule_passes_it_and_notices_any_nudge(int seed)
    {
        var random = new Random(seed);
        double[][] outputMw =
            [.. Enumerable.Range(0, 2).Select(_ => Enumerable.Range(0, 4).Select(_ => 200 * random.NextDouble()).ToArray())];
        var scenario = Requests.Validate(new JobRequest
        {
            System = new PowerSystem { Units = [.. Enumerable.Range(0, 4).Select(i => Enclosing(i, outputMw[0][i], outputMw[1][i]))] },
            DemandMw = outputMw.Select(interval => interval.Sum()).ToArray(),
        });
        Assert.True(ScheduleChecker.Check(scenario, new Schedule(outputMw)).Feasible);

        var (t, unit, stepMw) = (random.Next(2), random.Next(4), (random.Next(2) * 2 - 1) * Math.Pow(10, -5 * random.NextDouble()));
        var movesApart = stepMw * (outputMw[t][unit] - outputMw[1 - t][unit]) > 0;
        outputMw[t][unit] += stepMw;
        var violations = ScheduleChecker.Check(scenario, new Schedule(outputMw)).Violations;

        ConstraintKind[] expected = movesApart
            ? [stepMw > 0 ? ConstraintKind.Max : ConstraintKind.Min, ConstraintKind.Ramp] : [ConstraintKind.Zone];
        Assert.Equal(
            expected.Append(stepMw > 0 ? ConstraintKind.Surplus : ConstraintKind.Unserved).Order(),
            violations.Select(violation => violation.Kind).Order());
        Assert.All(violations, violation => Assert.Equal(Math.Abs(stepMw), violation.AmountMw, 1e-9));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Flows_are_those_of_the_angles_that_the_demands_were_made_from(int seed)
    {
        var (request, flowMw) = GridFromAngles(new Random(seed));

        var evaluation = ScheduleChecker.Check(Requests.Validate(request), new Schedule([[0]]));

        Assert.Equal(flowMw, evaluation.Intervals[0].Lines!.Select(line => line.FlowMw), (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_contingency_overloads_what_taking_the_line_out_overloads(int seed)
    {
        var (request, _) = GridFromAngles(new Random(seed));
        var secured = ScheduleChecker.Check(Requests.Validate(request with { AllLineContingencies = true }), new Schedule([[0]]));

        foreach (var lost in request.System!.Network!.Lines.Select(line => line.Id))
        {
            var conditions = new Dictionary<string, LineConditions> { [lost] = new() { InService = false } };
            var without = ScheduleChecker.Check(Requests.Validate(request with { LineConditions = conditions }), new Schedule([[0]]));
            var splits = without.Violations.Any(violation => violation.Kind == ConstraintKind.Unserved);

            Assert.Equal(splits, secured.SkippedContingencies!.Contains(lost));
            Assert.Equal(
                splits ? [] : without.Violations,
                secured.Violations.Where(violation => violation.Kind == ConstraintKind.Contingency && violation.Elements[1] == lost),
                (a, b) => a.Elements[0] == b.Elements[0] && Math.Abs(a.AmountMw - b.AmountMw) < 1e-6);
        }
    }

    [Fact]
    public void An_output_that_is_not_a_number_never_passes()
    {
        var scenario = Requests.Parse("""
            {"system": {"units": [{"id": "A", "minMw": 0, "maxMw": 9, "cost": {}}]}, "demandMw": 5,
             "penaltyPrices": {"unservedPerMwh": 1, "surplusPerMwh": 1}}
            """);

        Assert.NotNull(ScheduleChecker.Check(scenario, new Schedule([[double.NaN]])).FirstUnpricedViolation);
    }

    /// <summary>A unit that can take these two outputs, and no others.</summary>
    private static Unit Enclosing(int index, double firstMw, double secondMw)
    {
        var (lowMw, highMw) = (Math.Min(firstMw, secondMw), Math.Max(firstMw, secondMw));
        return new Unit
        {
            Id = $"G{index}",
            MinMw = lowMw,
            MaxMw = highMw,
            Cost = new QuadraticCost(),
            ProhibitedZones = [new ProhibitedZone { FromMw = lowMw, ToMw = highMw }],
            Ramp = new Ramp { UpMwPerHour = highMw - lowMw, DownMwPerHour = highMw - lowMw },
        };
    }

    /// <summary>A random tree with a few more lines. Angles give the flows, and the flows give each bus's demand.</summary>
    private static (JobRequest Request, double[] FlowMw) GridFromAngles(Random random)
    {
        const int BusCount = 9;
        double[] angle = [.. Enumerable.Range(0, BusCount).Select(_ => 0.2 * random.NextDouble())];
        var (lines, flowMw, demandMw) = (new Line[BusCount + 3], new double[BusCount + 3], new double[BusCount]);
        for (var l = 0; l < lines.Length; l++)
        {
            var to = l + 1 < BusCount ? l + 1 : random.Next(1, BusCount);
            var (from, reactance, tap, shift) =
                (random.Next(to), 0.02 + random.NextDouble(), 0.9 + 0.2 * random.NextDouble(), random.Next(-1, 2));
            flowMw[l] = 100 * (angle[from] - angle[to] - shift * Math.PI / 180) / (reactance * tap);
            demandMw[from] -= flowMw[l];
            demandMw[to] += flowMw[l];
            lines[l] = new Line
            {
                Id = $"L{l}",
                From = $"{from}",
                To = $"{to}",
                Reactance = reactance,
                Tap = tap,
                ShiftDegrees = shift,
                LimitMw = 20,
            };
        }

        var system = new PowerSystem
        {
            Units = [new Unit { Id = "G", Bus = "0", MinMw = 0, MaxMw = 0, Cost = new QuadraticCost() }],
            Network = new Network
            {
                BaseMva = 100,
                Buses = [.. demandMw.Select((mw, bus) => new Bus { Id = $"{bus}", DemandMw = mw })],
                Lines = lines,
            },
        };
        return (new JobRequest { System = system }, flowMw);
    }
}
