namespace Dispatch.Core.Model;

/// <summary>One value for all intervals, or an array with one value per interval.</summary>
public sealed class Series<T>
{
    private readonly T[] values;

    public Series(T value) => values = [value];

    public Series(IEnumerable<T> perInterval)
    {
        values = [.. perInterval];
        Length = values.Length;
    }

    /// <summary>The array's length, or null for one value that holds in all intervals.</summary>
    public int? Length { get; }

    /// <summary>The values as given.</summary>
    public IReadOnlyList<T> Values => values;

    public T this[int interval] => values[Length is null ? 0 : interval];

    public static implicit operator Series<T>(T value) => new(value);

    public static implicit operator Series<T>(T[] perInterval) => new(perInterval.AsEnumerable());
}
