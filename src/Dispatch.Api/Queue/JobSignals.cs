namespace Dispatch.Api.Queue;

/// <summary>Wakes whoever waits on a topic: a job's id, or one of the constants. A signal carries no data and may be lost.</summary>
internal sealed class JobSignals
{
    /// <summary>A job has been queued.</summary>
    public const string Queued = "queued";

    /// <summary>A webhook has become due.</summary>
    public const string WebhookDue = "webhook";

    private readonly Dictionary<string, List<Subscription>> subscriptions = [];
    private readonly Lock gate = new();

    /// <summary>Lets a relay carry this node's signals to the others.</summary>
    public event Action<string>? Published;

    public void Publish(string topic)
    {
        Deliver(topic);
        Published?.Invoke(topic);
    }

    /// <summary>Wakes the watchers on this node only.</summary>
    public void Deliver(string topic)
    {
        lock (gate)
        {
            subscriptions.GetValueOrDefault(topic)?.ForEach(subscription => subscription.Wake());
        }
    }

    /// <summary>Subscribe first and read the database second, so that no change falls between the two.</summary>
    public Subscription Watch(string topic)
    {
        var subscription = new Subscription(ended => Remove(topic, ended));
        lock (gate)
        {
            subscriptions.TryAdd(topic, []);
            subscriptions[topic].Add(subscription);
        }

        return subscription;
    }

    private void Remove(string topic, Subscription subscription)
    {
        lock (gate)
        {
            if (subscriptions[topic].Remove(subscription) && subscriptions[topic].Count == 0)
            {
                subscriptions.Remove(topic);
            }
        }
    }

    internal sealed class Subscription(Action<Subscription> unsubscribe) : IDisposable
    {
        private readonly SemaphoreSlim signalled = new(0);

        /// <summary>Ends at a signal, at once if there has been one since the last call, or after the timeout.</summary>
        public Task NextAsync(TimeSpan timeout, CancellationToken cancellation) => signalled.WaitAsync(timeout, cancellation);

        public void Wake()
        {
            if (signalled.CurrentCount == 0)
            {
                signalled.Release();
            }
        }

        public void Dispose()
        {
            unsubscribe(this);
            signalled.Dispose();
        }
    }
}
