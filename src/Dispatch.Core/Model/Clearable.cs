namespace Dispatch.Core.Model;

/// <summary>An override with three states: left out (the default), a number, or an explicit null that clears the original.</summary>
public readonly record struct Clearable(bool IsGiven, double? Value)
{
    public static Clearable Cleared => new(IsGiven: true, Value: null);

    public static implicit operator Clearable(double value) => new(IsGiven: true, value);

    public double? Override(double? original) => IsGiven ? Value : original;
}
