using Dispatch.Api.Admission;

namespace Dispatch.Api.Tests.Admission;

public sealed class FairGateTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_tenant_that_has_waited_less_but_had_less_goes_first()
    {
        var gate = new FairGate(capacity: 1);
        var first = await gate.EnterAsync("north", 1, Cancellation);
        var second = gate.EnterAsync("north", 1, Cancellation);
        var other = gate.EnterAsync("south", 1, Cancellation);

        first.Dispose();

        Assert.Same(other, await Task.WhenAny(second, other));
        (await other).Dispose();
        (await second).Dispose();
    }

    [Fact]
    public void One_tenant_cannot_take_what_is_kept_for_others()
    {
        var gate = new FairGate(capacity: 3, keptForOthers: 1);

        Assert.NotNull(gate.TryEnter("north", 2));
        Assert.Null(gate.TryEnter("north", 1));
        Assert.NotNull(gate.TryEnter("south", 1));
        Assert.Null(gate.TryEnter("east", 1));
    }

    [Fact]
    public async Task Small_work_passes_large_work_only_into_room_that_it_will_not_need()
    {
        var gate = new FairGate(capacity: 100);
        var running = await gate.EnterAsync("north", 50, Cancellation);
        var large = gate.EnterAsync("south", 80, Cancellation);

        Assert.NotNull(gate.TryEnter("east", 20));
        Assert.Null(gate.TryEnter("west", 10));

        running.Dispose();
        await large;
    }

    [Fact]
    public async Task Work_that_stops_waiting_is_out_of_the_way()
    {
        var gate = new FairGate(capacity: 100);
        using var running = await gate.EnterAsync("north", 50, Cancellation);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => gate.EnterAsync("south", 100, new CancellationToken(canceled: true)));

        Assert.NotNull(gate.TryEnter("east", 50));
    }
}
