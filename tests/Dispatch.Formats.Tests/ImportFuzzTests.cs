using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Dispatch.Core.Model;
using Dispatch.Formats.Json;
using Dispatch.TestSupport;

namespace Dispatch.Formats.Tests;

/// <summary>
/// Damages the examples at random. Each import must give a system that stands up to validation, or faults with their places.
/// DISPATCH_FUZZ_ROUNDS makes the run longer.
/// </summary>
public partial class ImportFuzzTests
{
    private const string Script = """
        define_constants;
        mpc.bus_name = {'North'; 'it''s'};
        %{
        a note
        %}
        scale = 50/3 * sqrt(2)^2;
        if 0, k = find(x'); end
        mpc.bus(:, [PD QD]) = mpc.bus(:, [PD, QD]) ./ scale;
        mpc.gencost = [1 0 0 3 0 0 100 2000 200 5000; 2 0 0 2 27 150; 1 0 0 2 0 0 9 90];
        mpc.branch(1:2, RATE_A) = [0; ...
          Inf];
        """;

    private static readonly int Rounds =
        int.Parse(Environment.GetEnvironmentVariable("DISPATCH_FUZZ_ROUNDS") ?? "2000", CultureInfo.InvariantCulture);

    private static readonly string[] Fragments =
    [
        "[", "]", "(", ")", "{", "}", "'", "\"", ";", ",", "\n", "\t", " ", ":", "=", "%", "%{\n", "...", "-", ".", "^", "/",
        "0", "4", "-1", "1e308", "1e999", "1e-320", "NaN", "Inf", "99999999999",
        "[]", "end", "if 1", "mpc.bus", "\0", "\uFFFF", "٣", "é", "Total", "b0", "b00",
        "id", "a", "zone1From", "(kW)", "Coal 1", "demandMw", "time", "25:61", "#REF!",
    ];

    [Fact]
    public void A_damaged_case_is_read_or_refused_by_a_line_that_it_has()
    {
        var (sound, random, refused) = (Example("four-bus.m") + Script, new Random(1), 0);
        Imports.Import(sound).Valid();
        for (var round = 0; round < Rounds; round++)
        {
            var text = Damage(sound, random);
            var faults = Check([new ImportFile(null, MediaTypes.Matpower, Encoding.UTF8.GetBytes(text))], text);
            refused += faults.Count > 0 ? 1 : 0;
            Assert.All(faults, fault => Assert.True(
                LinePlace().Match(fault.Pointer) is { Success: true } place
                    ? int.Parse(place.Groups[1].Value, CultureInfo.InvariantCulture) <= text.Count('\n') + 1
                    : text.TrimStart() is [] or ['{', ..],
                $"{fault} in\n{text}"));
        }

        Assert.InRange(refused, Rounds / 10, Rounds * 9 / 10);
    }

    [Fact]
    public void Damaged_tables_are_read_or_refused()
    {
        string[] names = ["units.csv", "losses.csv", "demand.csv"];
        var (sound, random, refused) = (Array.ConvertAll(names, Example), new Random(2), 0);
        for (var round = 0; round < Rounds / 2; round++)
        {
            var texts = sound.Select((text, k) => k == round % names.Length ? Damage(text, random) : text).ToList();
            refused += Check([.. texts.Zip(names, Imports.File)], texts[round % names.Length]).Count > 0 ? 1 : 0;
        }

        Assert.InRange(refused, Rounds / 20, Rounds * 19 / 40);
    }

    [Theory]
    [InlineData("loads/entsoe.csv", "d.csv, cell C1=demandMw")]
    [InlineData("loads/aemo.csv", null)]
    [InlineData("loads/pjm.csv", "load_area=bus")]
    [InlineData("loads/caiso.csv", null)]
    [InlineData("loads/rts-gmlc.csv", null)]
    [InlineData("units/pypsa.csv", null)]
    [InlineData("units/rts-gmlc.csv", null)]
    public void Damaged_tables_in_other_layouts_are_read_or_refused(string name, string? column)
    {
        const string Grid = """
            {"units": [{"id": "G", "bus": "1", "minMw": 0, "maxMw": 9, "cost": {}}],
             "network": {"baseMva": 100, "buses": [{"id": "1"}, {"id": "2"}, {"id": "North"}, {"id": "South"}]}}
            """;
        var (sound, random, refused) = (Example(name), new Random(4), 0);
        ImportFile[] system = name.StartsWith("loads", StringComparison.Ordinal) ? [Imports.File(Grid)] : [];
        for (var round = 0; round < Rounds / 10; round++)
        {
            var text = Damage(sound, random);
            refused += Check([.. system, Imports.File(text, "d.csv")], text, column).Count > 0 ? 1 : 0;
        }

        Assert.InRange(refused, 1, (Rounds / 10) - 1);
    }

    [Fact]
    public void A_damaged_workbook_is_read_or_refused()
    {
        var (sound, random, refused) = (File.ReadAllBytes(ExamplePath("fleet.xlsx")), new Random(3), 0);
        for (var round = 0; round < Rounds / 20; round++)
        {
            var (bytes, damage) = round % 4 == 0 ? DamageArchive(sound, random) : DamagePart(sound, random);
            refused += Check([new ImportFile("fleet.xlsx", null, bytes)], damage).Count > 0 ? 1 : 0;
        }

        Assert.InRange(refused, 1, (Rounds / 20) - 1);
    }

    private static IReadOnlyList<Fault> Check(ImportFile[] files, string shown, string? column = null)
    {
        Parsed<ImportedSystem>? parsed = null;
        var crash = Record.Exception(() => parsed = SystemImporter.Import(files, new() { Columns = column is null ? null : [column] }));
        Assert.True(parsed is not null, $"{crash} in\n{shown}");
        Assert.True(
            parsed.IsValid
                ? SystemReader.Read(JsonSerializer.SerializeToUtf8Bytes(parsed.Value.System, DispatchJson.Options)).IsValid
                    && (parsed.Value.DemandMw?.Values ?? []).All(double.IsFinite)
                    && (parsed.Value.BusDemandMw?.Values ?? []).SelectMany(bus => bus.Values).All(double.IsFinite)
                : parsed.Faults.Count > 0,
            shown);
        return parsed.Faults;
    }

    private static string Damage(string text, Random random)
    {
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var start = random.Next(text.Length + 1);
            var end = Math.Min(text.Length, start + random.Next(random.Next(4) == 0 ? 80 : 5));
            text = random.Next(20) switch
            {
                0 => text[..start],
                < 4 => text[..start] + text[end..],
                < 7 => text[..end] + text[start..],
                _ => text[..start] + Fragments[random.Next(Fragments.Length)] + text[end..],
            };
        }

        return text;
    }

    private static (byte[], string) DamageArchive(byte[] sound, Random random)
    {
        var (bytes, place) = (sound.ToArray(), random.Next(sound.Length));
        bytes[place] = (byte)random.Next(256);
        return (bytes, $"byte {place} set to {bytes[place]}");
    }

    /// <summary>Mostly changes a value and leaves the XML well formed, so that the damage reaches past the parser.</summary>
    private static (byte[], string) DamagePart(byte[] sound, Random random)
    {
        using var content = new MemoryStream();
        content.Write(sound);
        string damaged;
        using (var archive = new ZipArchive(content, ZipArchiveMode.Update, leaveOpen: true))
        {
            using var part = archive.Entries[random.Next(archive.Entries.Count)].Open();
            var xml = new StreamReader(part).ReadToEnd();
            var values = XmlValue().Matches(xml);
            var value = values[random.Next(values.Count)];
            damaged = random.Next(4) == 0
                ? Damage(xml, random)
                : xml[..value.Index] + Fragments[random.Next(Fragments.Length)] + xml[(value.Index + value.Length)..];
            part.SetLength(0);
            part.Write(Encoding.UTF8.GetBytes(damaged));
        }

        return (content.ToArray(), damaged);
    }

    private static string ExamplePath(string name) => Path.Combine(Repository.Root, "examples", name);

    private static string Example(string name) => File.ReadAllText(ExamplePath(name));

    [GeneratedRegex(@"^line (\d+)$")]
    private static partial Regex LinePlace();

    [GeneratedRegex("""(?<==")[^"]*|(?<=>)[^<]+""")]
    private static partial Regex XmlValue();
}
