using Rig.Data.Common;

namespace Rig.Engine.Operating;

/// <param name="Cause">A stable word for scripts.</param>
internal sealed record StopRequest(string Cause, string Reason)
{
    /// <summary>Somebody asked for it, as against a fault or a signal.</summary>
    public bool IsAskedFor => Cause is "operator" or "dashboard";

    /// <param name="source">keyboard, dashboard or input.</param>
    public static StopRequest From(string source) =>
        new(source == "dashboard" ? source : "operator", $"Stopped from the {source}.");
}

/// <summary>
/// The permission to move, and the one way in for orders from keys, signals and the dashboard. Safe on any thread.
/// </summary>
internal sealed class RunControl
{
    private volatile bool _paused;
    private volatile WindowOrder? _window;
    private StopRequest? _stop;
    private StopRequest? _closing;
    private int _workCount;

    /// <summary>The orders that every command takes.</summary>
    public static IReadOnlyList<string> Verbs { get; } = ["pause", "resume", "stop", WindowOrder.Verb];

    /// <summary>While a stop stands, nothing may move.</summary>
    public StopRequest? Stop => Volatile.Read(ref _stop) ?? Closing;

    /// <summary>A signal's stop, which is never lifted.</summary>
    public StopRequest? Closing => Volatile.Read(ref _closing);

    public bool Paused { get => _paused && Stop is null; set => _paused = value; }

    /// <summary>The rig has a voltage trace, so it takes a window.</summary>
    public bool HasWindow { get; set; }

    /// <summary>The last window that was ordered for this fibre; null for the rig file's.</summary>
    public WindowOrder? Window { get => _window; set => _window = value; }

    /// <summary>The system wants the process gone, so it must ask no more questions.</summary>
    public bool MustExit { get; set; }

    /// <summary>A table may be moving, or data may be unsaved, so the process must not be cut short.</summary>
    public bool IsAtWork => Volatile.Read(ref _workCount) > 0;

    /// <summary>An open experiment puts itself here, and is then given every line and its source.</summary>
    public Func<string, string, string?>? Experiment { get; set; }

    public bool IsSignalled() => Closing is not null;

    /// <summary>Sets <see cref="IsAtWork"/> until the result is disposed.</summary>
    public IDisposable BeginWork()
    {
        Interlocked.Increment(ref _workCount);
        return new Work(this);
    }

    /// <summary>Returns why the line was refused, or null.</summary>
    public string? Submit(string line, string source)
    {
        if (Experiment is { } submit)
        {
            return submit(line, source);
        }

        switch (line.Trim().Split(' ')[0])
        {
            case WindowOrder.Verb:
                return SetWindow(line.Trim()[WindowOrder.Verb.Length..]);
            case "stop":
                RequestStop(StopRequest.From(source));
                return null;
            case ("pause" or "resume") and var verb:
                Paused = verb == "pause";
                return null;
            default:
                return "The experiment is not open yet.";
        }
    }

    public void RequestStop(StopRequest request) => Interlocked.CompareExchange(ref _stop, request, null);

    public void Close(StopRequest request) => Interlocked.CompareExchange(ref _closing, request, null);

    /// <summary>Only an experiment's queue lifts a stop, as it hands out an order that came after the stop.</summary>
    public void Lift()
    {
        _paused = false;
        Volatile.Write(ref _stop, null);
    }

    private string? SetWindow(string text)
    {
        try
        {
            Window = WindowOrder.Read(text, HasWindow);
            return null;
        }
        catch (BadInputException error)
        {
            return error.Message;
        }
    }

    private sealed class Work(RunControl control) : IDisposable
    {
        private bool _isOver;

        public void Dispose()
        {
            if (!Interlocked.Exchange(ref _isOver, true))
            {
                Interlocked.Decrement(ref control._workCount);
            }
        }
    }
}
