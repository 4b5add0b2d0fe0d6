using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

namespace Dispatch.Api.Tests.Fixtures;

/// <summary>Runs a theory once for each <see cref="StoreKind"/>.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class BothStoresAttribute : DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(MethodInfo testMethod, DisposalTracker disposalTracker) =>
        new([.. Enum.GetValues<StoreKind>().Select(kind => new TheoryDataRow(kind))]);

    public override bool SupportsDiscoveryEnumeration() => true;
}
