using System.Globalization;
using Dispatch.Api.Storage;
using Microsoft.AspNetCore.Http.Extensions;

namespace Dispatch.Api.Http;

/// <summary>A page of a list that runs newest first. It starts after a row and not at an offset, so new rows do not shift it.</summary>
internal sealed record Paging(int Limit, Cursor? After)
{
    public const int DefaultLimit = 50;
    public const int MaxLimit = 1000;

    /// <summary>One row more than the page holds shows whether another page follows.</summary>
    public int RowsToFetch => Limit + 1;

    public Cursor Start => After ?? new Cursor(long.MaxValue, "");

    public static Paging Read(QueryReader query) =>
        new(query.Integer("limit", 1, MaxLimit) ?? DefaultLimit, query.Read("cursor", "as nextLink gave it", Cursor.Parse));

    public string? NextLink<T>(HttpRequest request, IReadOnlyList<T> rows, Func<T, Cursor> cursorOf)
    {
        if (rows.Count <= Limit)
        {
            return null;
        }

        var kept = request.Query.Where(parameter => !parameter.Key.Equals("cursor", StringComparison.OrdinalIgnoreCase));
        return $"{request.PathBase}{request.Path}{new QueryBuilder(kept) { { "cursor", cursorOf(rows[Limit - 1]).ToString() } }}";
    }
}

internal readonly record struct Cursor(long CreatedAt, string Id)
{
    public static Cursor? Parse(string text) =>
        text.Split('-') is [var time, var id] && long.TryParse(time, CultureInfo.InvariantCulture, out var createdAt)
        && Ids.IsWellFormed(id)
            ? new Cursor(createdAt, id)
            : null;

    public override string ToString() => $"{CreatedAt}-{Id}";
}
