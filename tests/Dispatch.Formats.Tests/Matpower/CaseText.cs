namespace Dispatch.Formats.Tests.Matpower;

/// <summary>
/// A small case of which a test replaces one part. With one row each, buses are on lines 5 and 6, and the unit on line 9.
/// </summary>
internal sealed record CaseText
{
    public const int BranchLine = 12, CostLine = 15, NextLine = 17;

    public string Buses { get; init; } = $"{Bus(10, type: 3)}\n{Bus(7, demandMw: 90)}";

    public string Generators { get; init; } = Generator(10);

    public string Branches { get; init; } = Branch(10, 7);

    public string Costs { get; init; } = "2 0 0 3 0.11 5 150;";

    public string After { get; init; } = "";

    public static string Bus(int number, int type = 1, double demandMw = 0, double shuntMw = 0) =>
        $"{number} {type} {demandMw} 30 {shuntMw} 19 1 1 0 345 1 1.1 0.9;";

    public static string Generator(int bus, double status = 1, string maxMw = "250", string minMw = "10", string more = "") =>
        $"{bus} 72 27 300 -300 1.04 100 {status} {maxMw} {minMw} {more};";

    public static string Branch(
        int from, int to, double x = 0.04, string ratings = "250 260 270", double tap = 0, double shift = 0,
        int status = 1, string angles = "-360 360") =>
        $"{from} {to} 0.03 {x} 0.1 {ratings} {tap} {shift} {status} {angles};";

    public override string ToString() => $"""
        function mpc = small
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [
        {Buses}
        ];
        mpc.gen = [
        {Generators}
        ];
        mpc.branch = [
        {Branches}
        ];
        mpc.gencost = [
        {Costs}
        ];
        {After}
        """;
}
