namespace Dispatch.Formats.Tables.Columns;

/// <summary>The headings by which each field goes, in lower case and without spaces or units. The preferred come first.</summary>
internal static class FieldNames
{
    private const string Zone = "zone prohibitedzone prohibitedoperatingzone forbiddenzone poz pz";
    private const string Capacities = "capacity netcapacity installedcapacity nameplatecapacity ratedpower";
    private const string Prices = "marginalcost srmc variablecost incrementalcost energycost offerprice bidprice price cost";

    private static readonly (Field Field, string Names)[] Table =
    [
        (Field.Id, "id unitid genuid generatorid genid uid unitname generatorname genname name unit units generator gen unitno unitnumber "
            + "generatorno genno resource resourcename asset plant plantname powerplant station no nr"),
        (Field.MinMw, Join("min minimum", "_ p power output generation gen capacity load limit")
            + $" {Join("minstable minimumstable", "generation level load")} pmin pgmin pimin powermin outputmin lowerlimit ecomin"),
        (Field.MaxMw, Join("max maximum", "_ p power output generation gen capacity load limit")
            + $" pmax pgmax pimax powermax outputmax upperlimit ecomax {Capacities}"),
        (Field.Online, "online status inservice committed"),
        (Field.Quadratic, Term("quadratic quad") + " c2 a2"),
        (Field.Linear, $"{Term("linear lin")} c1 a1 {Prices}"),
        (Field.Constant, Term("constant const") + " c0 a0 noload noloadcost fixedcost fixed"),
        (Field.Cubic, Term("cubic") + " c3 a3"),
        (Field.Amplitude, Join("_ valve valvepoint costvalvepoint", "amplitude")),
        (Field.Frequency, Join("_ valve valvepoint costvalvepoint", "frequency")),
        (Field.PreviousMw, Join("previous prev initial", "_ output power p") + " p0 pi0 pg0 pprev pinit rampprevious"),
        (Field.RampUp, Join("rampup upramp", "_ rate limit") + " up ur uri ru ramprateup"),
        (Field.RampDown, Join("rampdown downramp", "_ rate limit") + " down dr dri rd rampratedown"),
        (Field.Ramp, "ramp ramprate ramplimit"),
        (Field.StartupMaxMw, "startupmax startuplimit rampstartupmax"),
        (Field.ShutdownMaxMw, "shutdownmax shutdownlimit rampshutdownmax"),
        (Field.Zones, Join(Zone, "_ s")),
        (Field.ZoneFrom, Join(Zone, "from min low lower lo start") + " from"),
        (Field.ZoneTo, Join(Zone, "to max high upper hi end") + " to"),
        (Field.Demand, Join("_ total system power forecast net", "demand load") + " pd loaddemand demandforecast loadforecast"),
        (Field.Time, "time timestamp datetime start starttime hour hours hourending he hr minute minutes interval period t date"),
        (Field.Bus, "bus busid busno node"),
        (Field.A, Letter("a")),
        (Field.B, Letter("b")),
        (Field.C, Letter("c")),
        (Field.D, Letter("d")),
        (Field.E, Letter("e")),
        (Field.F, Letter("f")),
        (Field.Alpha, "alpha α αi"),
        (Field.Beta, "beta β βi"),
        (Field.Gamma, "gamma γ γi"),
    ];

    /// <summary>Rank 0 is the most preferred of all.</summary>
    public static IReadOnlyDictionary<string, (Field Field, int Rank)> ByName { get; } = Table
        .SelectMany(entry => entry.Names.Split(' ').Select(name => (Name: name, entry.Field)))
        .Index()
        .ToDictionary(entry => entry.Item.Name, entry => (entry.Item.Field, entry.Index));

    /// <summary>Loose names, which give way where the table has a precise one: a capacity beside Pmax is some other figure.</summary>
    public static IReadOnlySet<string> Loose { get; } =
        new HashSet<string>($"{Capacities} {Prices} status fixedcost fixed up down".Split(' '));

    /// <summary>The names that templates and messages use.</summary>
    public static IReadOnlyDictionary<Field, string> Usual { get; } = new Dictionary<Field, string>
    {
        [Field.Id] = "id",
        [Field.MinMw] = "minMw",
        [Field.MaxMw] = "maxMw",
        [Field.Online] = "online",
        [Field.Quadratic] = "quadratic",
        [Field.Linear] = "linear",
        [Field.Constant] = "constant",
        [Field.Amplitude] = "amplitude",
        [Field.Frequency] = "frequency",
        [Field.PreviousMw] = "previousMw",
        [Field.RampUp] = "upMwPerHour",
        [Field.RampDown] = "downMwPerHour",
        [Field.StartupMaxMw] = "startupMaxMw",
        [Field.ShutdownMaxMw] = "shutdownMaxMw",
        [Field.Zones] = "prohibitedZones",
        [Field.Demand] = "demandMw",
    };

    /// <summary>The parts of a time that the option column can name.</summary>
    public static IReadOnlyList<string> TimeTargets { get; } =
        ["time", "timeEnding", "year", "month", "day", "hour", "hourEnding", "minute", "period"];

    /// <summary>All that the option column can name.</summary>
    public static IReadOnlyList<string> Targets { get; } = [.. Usual.Values, "ramp", "bus", "busDemandMw:BUS", .. TimeTargets, "ignore"];

    private static string Term(string names) =>
        $"{Join(names, "_ cost term coefficient coeff coef costcoefficient")} {Join("cost", names)}";

    private static string Letter(string letter) => $"{letter} {letter}i cost{letter} coefficient{letter}";

    /// <summary>Each head with each tail, where _ stands for nothing.</summary>
    private static string Join(string heads, string tails) =>
        string.Join(' ', heads.Split(' ').SelectMany(_ => tails.Split(' '), (head, tail) => head.Trim('_') + tail.Trim('_')));
}
