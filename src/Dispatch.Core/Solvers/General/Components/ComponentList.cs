using Dispatch.Core.Solvers.General.Components.Lines;
using Dispatch.Core.Solvers.General.Components.Ramps;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>The general solver's parts. A new resource or constraint is one more line here.</summary>
internal static class ComponentList
{
    /// <summary>The features that these components model.</summary>
    public const Features Takes = Features.SeveralIntervals | Features.LossCoefficients | Features.Network | Features.Storage
        | Features.Reserves | Features.EmissionPrices | Features.EmissionCaps | Features.PricedImbalance | Features.PricedRampExcess
        | Features.PricedOverloads | Features.PricedReserveShortfall | Features.Links | Features.LineLosses | Features.Bids
        | Features.Constraints;

    /// <summary>
    /// The units come first, as in every layout. Links and the priced imbalance are sized by the injections before them. Line losses need
    /// the lines' flows, the reserves need the stores' awards, and the ramps need the units'.
    /// </summary>
    public static IEnumerable<Component> Of(DispatchModel model) => With(model, null);

    /// <param name="other">Another solver's own component. It comes after the grid, and may add awards.</param>
    public static IEnumerable<Component> With(DispatchModel model, Component? other)
    {
        var problem = model.Problem;
        var hasLineLosses = Enumerable.Range(0, problem.Scenario.Lines.Count).Any(line => problem.Scenario.LossPerMwSquared(line) > 0);
        Component?[] components =
        [
            new UnitComponent(model),
            problem.Has(Features.Storage) ? new StorageComponent(model) : null,
            problem.Has(Features.Bids) ? new BidComponent(model) : null,
            problem.Losses is { } losses ? new LossComponent(model, losses) : null,
            problem.Has(Features.Links) ? new LinkComponent(model) : null,
            problem.Has(Features.PricedImbalance) ? new PricedImbalanceComponent(model) : null,
            new BalanceComponent(model),
            problem.Scenario.Lines.Count > 0 ? new LineComponent(model) : null,
            hasLineLosses ? new LineLossComponent(model) : null,
            other,
            problem.Has(Features.Reserves) ? new ReserveComponent(model) : null,
            new RampComponent(model),
            problem.Has(Features.Constraints) ? new ConstraintComponent(model) : null,
            problem.Has(Features.EmissionPrices | Features.EmissionCaps) ? new EmissionComponent(model) : null,
        ];
        return components.OfType<Component>();
    }
}
