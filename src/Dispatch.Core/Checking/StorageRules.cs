using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using static Dispatch.Core.Checking.ViolationLog;

namespace Dispatch.Core.Checking;

/// <summary>
/// Power and state of charge, followed through the intervals in order. Energy is worked out from net power alone,
/// so a schedule that charges and discharges at once cannot pass.
/// </summary>
internal sealed class StorageRules(Scenario scenario, Schedule schedule, ViolationLog log)
{
    private readonly double[] energyMwh = [.. scenario.Stores.Select(store => store.InitialEnergyMwh)];

    public StorageResult[]? Advance(int t)
    {
        if (energyMwh.Length == 0)
        {
            return null;
        }

        var results = new StorageResult[energyMwh.Length];
        for (var s = 0; s < results.Length; s++)
        {
            var (store, outputMw) = (scenario.Stores[s], schedule.StorageMw?[t][s] ?? 0);
            var drawnMw = outputMw > 0 ? outputMw / store.DischargeEfficiency : outputMw * store.ChargeEfficiency;
            energyMwh[s] -= scenario.IntervalHours * drawnMw;
            CheckPower(t, store, outputMw);
            CheckEnergy(t, store, energyMwh[s]);
            results[s] = new StorageResult(store.Id, outputMw, energyMwh[s]);
        }

        return results;
    }

    private void CheckPower(int t, Storage store, double outputMw)
    {
        var (verb, limitMw) = outputMw > 0 ? ("discharges", store.MaxDischargeMw) : ("charges", store.MaxChargeMw);
        if (Exceeds(Math.Abs(outputMw) - limitMw))
        {
            log.Add(t, ConstraintKind.StoragePower, [store.Id], Math.Abs(outputMw) - limitMw,
                $"{store.Id} {verb} at {Math.Abs(outputMw):0.######} MW, above its limit of {limitMw} MW.");
        }
    }

    private void CheckEnergy(int t, Storage store, double storedMwh)
    {
        var outsideMwh = Math.Max(store.MinEnergyMwh - storedMwh, storedMwh - store.MaxEnergyMwh);
        if (Exceeds(outsideMwh))
        {
            log.Add(t, ConstraintKind.StorageEnergy, [store.Id], outsideMwh,
                $"{store.Id} holds {storedMwh:0.######} MWh, outside its range of {store.MinEnergyMwh} to {store.MaxEnergyMwh} MWh.");
        }

        if (t == scenario.IntervalCount - 1 && store.FinalEnergyMwh is { } finalMwh && Exceeds(Math.Abs(storedMwh - finalMwh)))
        {
            log.Add(t, ConstraintKind.StorageEnergy, [store.Id], Math.Abs(storedMwh - finalMwh),
                $"{store.Id} ends with {storedMwh:0.######} MWh, but must end with {finalMwh} MWh.");
        }
    }
}
