using System.Text;
using System.Text.Json;

namespace Dispatch.TestSupport.Service;

/// <summary>An HTTP response. Values in its JSON are named by paths such as result/intervals/0/lossesMw.</summary>
public sealed class Reply(int status, IReadOnlyDictionary<string, string> headers, byte[] content)
{
    private JsonElement? json;

    public int Status => status;

    public IReadOnlyDictionary<string, string> Headers => headers;

    public ReadOnlyMemory<byte> Content => content;

    public string Body => Encoding.UTF8.GetString(content);

    public JsonElement Json => json ??= JsonSerializer.Deserialize<JsonElement>(content);

    public JsonElement this[string path] => Find(path) ?? throw new KeyNotFoundException($"There is no {path} in {this}");

    public bool Has(string path) => Find(path) is not null;

    public string Text(string path) => this[path].ToString();

    public double Number(string path) => this[path].GetDouble();

    /// <summary>One field of each item in an array.</summary>
    public IReadOnlyList<string> Each(string path, string field) =>
        [.. this[path].EnumerateArray().Select(item => item.GetProperty(field).ToString())];

    public Reply Expect(int expected) => status == expected ? this : throw new InvalidDataException($"Expected {expected}, and got {this}");

    /// <summary>Expects an error in problem+json.</summary>
    public Reply Expect(int expected, string code) =>
        Expect(expected).Headers.GetValueOrDefault("Content-Type") == "application/problem+json" && Text("code") == code
            ? this
            : throw new InvalidDataException($"Expected the problem {code}, and got {this}");

    public override string ToString() => $"{status} {Encoding.UTF8.GetString(content, 0, Math.Min(content.Length, 2000))}";

    private JsonElement? Find(string path) => path.Split('/').Aggregate((JsonElement?)Json, (parent, step) => parent switch
    {
        { ValueKind: JsonValueKind.Object } value when value.TryGetProperty(step, out var child) => child,
        { ValueKind: JsonValueKind.Array } array when int.TryParse(step, out var index) && index < array.GetArrayLength() => array[index],
        _ => null,
    });
}
