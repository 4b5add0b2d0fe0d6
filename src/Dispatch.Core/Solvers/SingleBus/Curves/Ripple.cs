namespace Dispatch.Core.Solvers.SingleBus.Curves;

/// <summary>The valve-point term on one range, Amplitude·|sin(Frequency·(P − OriginMw))|: a row of concave arches.</summary>
internal sealed class Ripple
{
    public Ripple(double amplitude, double frequency, double originMw, double fromMw, double toMw)
    {
        Amplitude = amplitude;
        Frequency = frequency;
        OriginMw = originMw;
        PeriodMw = Math.PI / frequency;
        AtFrom = At(fromMw, Direction.Up);
        AtTo = At(toMw, Direction.Down);
    }

    public double Amplitude { get; }

    public double Frequency { get; }

    public double OriginMw { get; }

    /// <summary>The distance between valve points.</summary>
    public double PeriodMw { get; }

    /// <summary>The slope at the foot of an arch, which is the steepest.</summary>
    public double FootSlope => Amplitude * Frequency;

    /// <summary>
    /// At the range's ends, looking inwards. They are kept since most answers lie at an end or a valve point and need no sine.
    /// </summary>
    public (double Height, double Slope) AtFrom { get; }

    public (double Height, double Slope) AtTo { get; }

    public double Height(double outputMw) => Amplitude * Math.Abs(Math.Sin(Frequency * (outputMw - OriginMw)));

    public double ValvePoint(double index) => OriginMw + index * PeriodMw;

    public double NearestValvePoint(double outputMw) => ValvePoint(Math.Round((outputMw - OriginMw) / PeriodMw));

    /// <summary>The index of the valve point that begins the arch into which a move from this output leads.</summary>
    public double ArchAt(double outputMw, Direction direction) =>
        Math.Floor((outputMw + (int)direction * OperatingRange.SameMwAt(outputMw) - OriginMw) / PeriodMw);

    /// <summary>The slope is that on the side to which the direction leads.</summary>
    public (double Height, double Slope) At(double outputMw, Direction direction)
    {
        var (sin, cos) = Math.SinCos(Frequency * (outputMw - ValvePoint(ArchAt(outputMw, direction))));
        return (Amplitude * Math.Abs(sin), FootSlope * cos);
    }
}
