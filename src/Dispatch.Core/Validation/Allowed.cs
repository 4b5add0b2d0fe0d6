using Dispatch.Core.Model;

namespace Dispatch.Core.Validation;

/// <summary>A closed range that a number must lie in. NaN lies in none.</summary>
internal readonly record struct Allowed(double Least, double Most)
{
    /// <summary>Above zero, and large enough to divide by.</summary>
    private const double SmallestPositive = 1e-9;

    public static Allowed Power => new(-Limits.PowerMw, Limits.PowerMw);

    public static Allowed PowerFromZero => new(0, Limits.PowerMw);

    public static Allowed Number => new(-Limits.Magnitude, Limits.Magnitude);

    public static Allowed NumberFromZero => new(0, Limits.Magnitude);

    public static Allowed PositiveUpTo(double most) => new(SmallestPositive, most);

    public bool Contains(double value) => value >= Least && value <= Most;

    public string Complaint(double value) => value switch
    {
        _ when !double.IsFinite(value) => $"This must be a finite number, but is {value}.",
        < 0 when Least == 0 => $"This must not be negative, but is {value}.",
        <= 0 when Least == SmallestPositive => $"This must be above 0, but is {value}.",
        _ => $"This must lie between {Least} and {Most}, but is {value}.",
    };
}
