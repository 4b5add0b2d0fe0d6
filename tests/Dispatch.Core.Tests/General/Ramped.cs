using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;

namespace Dispatch.Core.Tests.General;

internal static class Ramped
{
    /// <summary>From 0 to 100 MW, at one price.</summary>
    public static Unit Unit(string id, double pricePerMwh, double rampMw) => new()
    {
        Id = id,
        MinMw = 0,
        MaxMw = 100,
        Cost = new QuadraticCost { Linear = pricePerMwh },
        Ramp = new Ramp { UpMwPerHour = rampMw, DownMwPerHour = rampMw },
    };
}
