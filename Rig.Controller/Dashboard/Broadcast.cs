namespace Rig.Controller.Dashboard;

/// <param name="IsLast">The process is about to exit.</param>
internal sealed record Message(byte[] Event, bool IsLast);

/// <summary>
/// Holds only the newest message. A reader that falls behind skips to it, so nothing queues and nobody waits.
/// </summary>
internal sealed class Broadcast
{
    private readonly Lock _gate = new();
    private TaskCompletionSource<Message> _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Message? _newest;
    private int _readers;

    public bool HasReaders => Volatile.Read(ref _readers) > 0;

    public void Publish(Message message)
    {
        lock (_gate)
        {
            if (_newest is not { IsLast: true })
            {
                _next.SetResult(_newest = message);
                _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
            }
        }
    }

    /// <summary>Sends each message that the reader is ready for, from the next one to the last.</summary>
    public async Task ReadAsync(Func<Message, Task> send, CancellationToken leaving)
    {
        Interlocked.Increment(ref _readers);
        try
        {
            for (Message? sent = null; sent is not { IsLast: true };)
            {
                sent = await After(sent).WaitAsync(leaving);
                await send(sent);
            }
        }
        finally
        {
            Interlocked.Decrement(ref _readers);
        }
    }

    private Task<Message> After(Message? sent)
    {
        lock (_gate)
        {
            // Nothing is published while nobody reads, so to a newcomer the newest message may be old.
            return _newest is { } newest && (newest.IsLast || (sent is not null && !ReferenceEquals(newest, sent)))
                ? Task.FromResult(newest)
                : _next.Task;
        }
    }
}
