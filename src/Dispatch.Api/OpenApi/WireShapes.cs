using System.Reflection;
using System.Text.Json;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Dispatch.Api.OpenApi;

/// <summary>Corrects the schemas where the JSON differs from what the C# types suggest.</summary>
internal sealed class WireShapes : ISchemaFilter
{
    public static string NameOf(Type type) => ItemOfSeries(type) switch
    {
        null => type.Name,
        var item when item == typeof(double) => "NumberSeries",
        var item => $"{item.Name}Series",
    };

    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (schema is not OpenApiSchema shape)
        {
            return;
        }

        if (context.MemberInfo is not null)
        {
            // An absent value is left out and never written as null, so null is part of the contract only where it means something.
            shape.Type = context.Type == typeof(Clearable) ? shape.Type | JsonSchemaType.Null : shape.Type & ~JsonSchemaType.Null;
            shape.Type = shape.Type == 0 ? null : shape.Type;
            shape.ReadOnly = false;
        }
        else if (ItemOfSeries(context.Type) is { } item)
        {
            DescribeSeries(shape, context.SchemaGenerator.GenerateSchema(item, context.SchemaRepository));
        }
        else if (shape.Properties is { Count: > 0 } && IsOnlyInResponses(context.Type))
        {
            // A later release may add fields to a response. A request may hold none that is unknown.
            shape.AdditionalPropertiesAllowed = true;
            shape.Required = new SortedSet<string>(AlwaysWritten(context.Type), StringComparer.Ordinal);
        }
    }

    private static void DescribeSeries(OpenApiSchema shape, IOpenApiSchema item)
    {
        (shape.Type, shape.Properties, shape.Required, shape.AdditionalPropertiesAllowed) = (null, null, null, true);
        shape.OneOf = [item, new OpenApiSchema { Type = JsonSchemaType.Array, Items = item, MinItems = 1, MaxItems = Limits.Intervals }];
    }

    private static Type? ItemOfSeries(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Series<>) ? type.GenericTypeArguments[0] : null;

    private static bool IsOnlyInResponses(Type type) =>
        type.Assembly == typeof(WireShapes).Assembly || type.Namespace == typeof(DispatchResult).Namespace
        || type == typeof(Fault) || type == typeof(Warning);

    private static IEnumerable<string> AlwaysWritten(Type type)
    {
        var nullability = new NullabilityInfoContext();
        return type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => nullability.Create(property).ReadState == NullabilityState.NotNull)
            .Select(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name));
    }
}
