using System.Collections;
using System.Collections.Concurrent;
using System.Text.Json.Serialization.Metadata;
using Dispatch.Core.Model;

namespace Dispatch.Formats.Json;

internal enum ShapeKind
{
    Scalar,
    Clearable,
    Series,
    List,
    Map,
    Record,
}

/// <summary>What a model type looks like in JSON. It comes from the serializer's own metadata, so a new field needs no code here.</summary>
internal sealed class JsonShape
{
    private static readonly ConcurrentDictionary<Type, JsonShape> Shapes = new();

    private JsonShape(Type type)
    {
        Type = Nullable.GetUnderlyingType(type) ?? type;
        var generic = Type.IsGenericType ? Type.GetGenericTypeDefinition() : null;
        Kind = JsonScalars.Handles(Type) ? ShapeKind.Scalar
            : Type == typeof(Clearable) ? ShapeKind.Clearable
            : generic == typeof(Series<>) ? ShapeKind.Series
            : generic == typeof(IReadOnlyList<>) ? ShapeKind.List
            : generic == typeof(IReadOnlyDictionary<,>) ? ShapeKind.Map
            : ShapeKind.Record;
        Fields = Kind == ShapeKind.Record ? [.. DispatchJson.Options.GetTypeInfo(Type).Properties] : [];
    }

    public Type Type { get; }

    public ShapeKind Kind { get; }

    public JsonPropertyInfo[] Fields { get; }

    /// <summary>What a series, list or map holds.</summary>
    public JsonShape Element => field ??= Of(Type.GetGenericArguments()[^1]);

    public static JsonShape Of(Type type) => Shapes.GetOrAdd(type, static key => new JsonShape(key));

    public object NewRecord() => Create(Type);

    public Array NewArray(int length) => Array.CreateInstance(Element.Type, length);

    public IDictionary NewMap() => (IDictionary)Create(typeof(Dictionary<,>).MakeGenericType(typeof(string), Element.Type));

    /// <param name="valueOrArray">One value, or an array from <see cref="NewArray"/>.</param>
    public object NewSeries(object valueOrArray) => Create(Type, valueOrArray);

    /// <summary>Stands in for a value that could not be read, so that validation can go on to the rest of the request.</summary>
    public object Placeholder()
    {
        switch (Kind)
        {
            case ShapeKind.Scalar:
                return Type == typeof(double) ? double.NaN : Type == typeof(string) ? "" : Create(Type);
            case ShapeKind.Series:
                return NewSeries(Element.Placeholder());
            case ShapeKind.List:
                return NewArray(0);
            case ShapeKind.Map:
                return NewMap();
            default:
                var record = NewRecord();
                foreach (var required in Fields.Where(property => property.IsRequired))
                {
                    required.Set?.Invoke(record, Of(required.PropertyType).Placeholder());
                }

                return record;
        }
    }

    private static object Create(Type type, params object[] arguments) =>
        (arguments.Length == 0 ? Activator.CreateInstance(type) : Activator.CreateInstance(type, arguments))
        ?? throw new InvalidOperationException($"{type} cannot be created.");
}
