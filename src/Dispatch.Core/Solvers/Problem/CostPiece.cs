using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;

namespace Dispatch.Core.Solvers.Problem;

/// <summary>
/// The one shape to which every cost curve reduces: on [FromMw, ToMw], money per hour is
/// Quadratic·P² + Linear·P + Constant + Amplitude·|sin(Frequency·(P − FromMw))|. Amplitude and Frequency are both positive or both zero.
/// </summary>
internal readonly record struct CostPiece(
    double FromMw, double ToMw, double Quadratic, double Linear, double Constant, double Amplitude = 0, double Frequency = 0)
{
    public bool HasRipple => Amplitude > 0;

    public double CostPerHour(double outputMw)
    {
        var smooth = (Quadratic * outputMw + Linear) * outputMw + Constant;
        return HasRipple ? smooth + Amplitude * Math.Abs(Math.Sin(Frequency * (outputMw - FromMw))) : smooth;
    }

    /// <summary>
    /// A unit's cost as adjoining pieces in rising order: at least one, which together cover its range and may overhang it.
    /// </summary>
    public static CostPiece[] Of(Unit unit, Offer? offer) => (offer, unit.Fuels, unit.Cost) switch
    {
        ({ } bands, _, _) => OfOffer(unit.MinMw, bands),
        (_, { } fuels, _) => [.. fuels.Select(fuel => OfCurve(fuel.FromMw, fuel.ToMw, fuel.Cost))],
        (_, _, var cost) => [OfCurve(unit.MinMw, unit.MaxMw, cost ?? new QuadraticCost())],
    };

    private static CostPiece OfCurve(double fromMw, double toMw, QuadraticCost cost) =>
        cost.ValvePoint is { Amplitude: not 0, Frequency: not 0 } ripple
            ? new(fromMw, toMw, cost.Quadratic, cost.Linear, cost.Constant, Math.Abs(ripple.Amplitude), Math.Abs(ripple.Frequency))
            : new(fromMw, toMw, cost.Quadratic, cost.Linear, cost.Constant);

    private static CostPiece[] OfOffer(double minMw, Offer offer)
    {
        if (offer.Bands.Count == 0)
        {
            return [new(minMw, minMw, 0, 0, offer.CostPerHourAtMin)];
        }

        var pieces = new CostPiece[offer.Bands.Count];
        var (fromMw, costAtFrom) = (minMw, offer.CostPerHourAtMin);
        for (var k = 0; k < pieces.Length; k++)
        {
            var band = offer.Bands[k];
            pieces[k] = new(fromMw, band.ToMw, 0, band.PricePerMwh, costAtFrom - band.PricePerMwh * fromMw);
            costAtFrom += band.PricePerMwh * (band.ToMw - fromMw);
            fromMw = band.ToMw;
        }

        return pieces;
    }
}
