using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Engine.Operating;

namespace Rig.Engine.Experimenting;

/// <summary>
/// What has been asked for and not yet begun. One lock covers taking an order, pausing and stopping, so that no motion
/// can slip between them. A note is written as soon as its fibre has begun. Safe on any thread.
/// </summary>
internal sealed class OrderQueue(ExperimentWriter writer, RunControl control)
{
    private const int LinesShown = 20;

    private static readonly Task<string?> NothingToWrite = Task.FromResult<string?>(null);

    private readonly object _gate = new();
    private readonly List<Order> _waiting = [];
    private bool _hasBegunFibre = writer.Fibre is not null;
    private volatile EndState _end;

    /// <summary>The order that the loop is carrying out, if any.</summary>
    private Order? _underWay;

    /// <summary>How many fibres were dropped from the queue's end. A script's unread note may need them.</summary>
    private int _droppedFibres;

    private enum EndState
    {
        NotAsked,

        /// <summary>Every end so far came from a key or the page, so a stop or a clear takes it back.</summary>
        CanBeTakenBack,

        /// <summary>A script asked for the end, or it has been carried out.</summary>
        Final,
    }

    /// <summary>
    /// Counts the stops and clears. A script's line is out of date if this count has risen since the line was written.
    /// </summary>
    public int Clearings { get; private set; }

    /// <summary>The table was stopped, and has not been asked to move since. Only the loop uses it.</summary>
    public bool FollowsStop { get; set; }

    /// <summary>An end waits or is under way, and has not been taken back.</summary>
    public bool IsEnding => _end != EndState.NotAsked;

    /// <summary>
    /// The number of the fibre on the electrode, or null if there is none. A fibre that is next in the queue counts,
    /// since it is about to begin.
    /// </summary>
    public int? FibreAtHand()
    {
        lock (_gate)
        {
            var next = _underWay is null or Order.NextFibre or Order.Condition or Order.Write ? _waiting : [];
            var beginning = next.TakeWhile(order => order is Order.NextFibre or Order.Condition or Order.Write);
            var number = writer.LastFibreNumber + beginning.Count(order => order is Order.NextFibre);
            return number > 0 ? number : null;
        }
    }

    public (int Count, List<string> First) Lines()
    {
        lock (_gate)
        {
            return (_waiting.Count, [.. _waiting.Take(LinesShown).Select(order => order.Line)]);
        }
    }

    /// <summary>For a note that is written at once, the task ends with null or with why that failed.</summary>
    /// <param name="writtenAt">For a script's line, the count of <see cref="Clearings"/> when it was written.</param>
    /// <exception cref="BadInputException">There is no fibre for it, or it comes after the end.</exception>
    public Task<string?> Add(Order order, int? writtenAt = null)
    {
        lock (_gate)
        {
            _droppedFibres = writtenAt == Clearings ? 0 : _droppedFibres;
            return writtenAt < Clearings ? EnqueueOutOfDate(order) : Enqueue(order);
        }
    }

    /// <summary>
    /// The next order, or null if none comes in time. Taking a fibre begins it, and writes the notes that wait for it.
    /// </summary>
    /// <param name="mayLiftStop">False while the loop still has an activity that a stop must end.</param>
    public Order? Take(TimeSpan patience, bool mayLiftStop)
    {
        lock (_gate)
        {
            if (_waiting.Count == 0 && patience > TimeSpan.Zero)
            {
                Monitor.Wait(_gate, patience);
            }

            if (_waiting is not [var order, ..] || (control.Stop is not null && !mayLiftStop))
            {
                return null;
            }

            _waiting.RemoveAt(0);
            if (order is Order.NextFibre)
            {
                _hasBegunFibre = true;
                writer.BeginFibre();
                control.Window = null;
                TakeFromThisFibre(waiting => waiting is Order.Write { Entry.IsCondition: false })
                    .ForEach(write => Write((Order.Write)write));
            }
            else if (order is Order.Write correction)
            {
                Write(correction);
            }
            else if (order is Order.Condition(var name))
            {
                writer.SetCondition(name);
            }
            else if (order is Order.Window(var choice))
            {
                control.Window = choice;
            }

            FollowsStop |= control.Stop is not null;
            _underWay = order;
            control.Lift();
            return order;
        }
    }

    /// <summary>Pauses a run, and returns null. With no run it stops, and returns how many it dropped.</summary>
    public int? Pause(bool voidsScript = true)
    {
        lock (_gate)
        {
            control.Paused = _underWay is Order.Run;
            return control.Paused ? null : Stop(new StopRequest("operator", "Paused."), voidsScript);
        }
    }

    /// <summary>A pause that outlasts its run becomes a stop, and then this returns how many it dropped.</summary>
    public int? EndRun()
    {
        lock (_gate)
        {
            _underWay = null;
            return control.Paused ? Pause() : null;
        }
    }

    /// <summary>Ends what is under way, and drops all that would move the table. Returns how many.</summary>
    public int Stop(StopRequest request, bool voidsScript = true)
    {
        lock (_gate)
        {
            control.RequestStop(request);
            if (_waiting.FindIndex(order => order is Order.End) is >= 0 and var end)
            {
                _waiting[end] = new Order.End(IsAsked: false);
            }

            return Clear(voidsScript, takesBackEnd: request.IsAskedFor);
        }
    }

    /// <summary>
    /// Drops what waits, and returns how many orders. Notes stay, with the fibres that they are for. A condition stays
    /// if no run waited before it, since it then describes the animal now. A script's end stays too.
    /// </summary>
    public int Clear(bool voidsScript = true, bool takesBackEnd = true)
    {
        lock (_gate)
        {
            _end = takesBackEnd && _end == EndState.CanBeTakenBack ? EndState.NotAsked : _end;
            var lastNote = _waiting.FindLastIndex(order => order is Order.Write);
            var beforeRun = _waiting.TakeWhile(order => order is not Order.Run).Count();
            var kept = _waiting.Where((order, i) => order switch
            {
                Order.NextFibre => i < lastNote,
                Order.Condition => i < beforeRun,
                Order.End => IsEnding,
                _ => order is Order.Write,
            }).ToList();
            var dropped = _waiting.Count - kept.Count;
            _droppedFibres += _waiting.Skip(lastNote + 1).Count(order => order is Order.NextFibre);
            _waiting.Clear();
            _waiting.AddRange(kept);
            Clearings += voidsScript ? 1 : 0;
            return dropped;
        }
    }

    /// <summary>Drops the runs that wait for the present fibre, and returns how many.</summary>
    public int DropRuns()
    {
        lock (_gate)
        {
            return TakeFromThisFibre(order => order is Order.Run).Count;
        }
    }

    /// <summary>Called once an end has been carried out. False if it was taken back meanwhile.</summary>
    public bool Close()
    {
        lock (_gate)
        {
            // An end that was given again after the first was taken back must have its own turn.
            var closes = IsEnding && !_waiting.Exists(order => order is Order.End);
            _end = closes ? EndState.Final : _end;
            return closes;
        }
    }

    /// <summary>Has every note that still waits written, as the experiment is closing before its time.</summary>
    public void Abandon()
    {
        lock (_gate)
        {
            _end = EndState.Final;
            Clear();
            while (Take(TimeSpan.Zero, mayLiftStop: true) is not null)
            {
                // Taking a fibre writes its notes.
            }
        }
    }

    /// <summary>A line written before a stop is treated as if it had been waiting when the stop came.</summary>
    private Task<string?> EnqueueOutOfDate(Order order)
    {
        switch (order)
        {
            case Order.End:
                return Enqueue(new Order.End(IsAsked: false));
            case Order.Write:
                _waiting.AddRange(Enumerable.Repeat(new Order.NextFibre(), _droppedFibres));
                _droppedFibres = 0;
                return Enqueue(order);
            default:
                _droppedFibres += order is Order.NextFibre ? 1 : 0;
                return NothingToWrite;
        }
    }

    private Task<string?> Enqueue(Order order)
    {
        if (order is Order.End end)
        {
            var wasEnding = IsEnding;
            _end = end.IsByHand && _end != EndState.Final ? EndState.CanBeTakenBack : EndState.Final;
            return wasEnding ? NothingToWrite : Append(order);
        }

        if (order is Order.Window window && (window.IsByHand || _waiting.Count == 0))
        {
            control.Window = window.Choice;
            return NothingToWrite;
        }

        if (IsEnding && order is not Order.Write)
        {
            var wayOut = _end == EndState.CanBeTakenBack ? " Take the end back with `clear`." : "";
            throw new BadInputException($"`{order.Line}` came after `end`.{wayOut}");
        }

        var isFibreWaiting = _waiting.Exists(earlier => earlier is Order.NextFibre);
        var needsFibre = order is Order.Run or Order.Write { Entry.Type: not ("note" or "retract") };
        if (needsFibre && !_hasBegunFibre && !isFibreWaiting)
        {
            throw new BadInputException($"`{order.Line}` needs a fibre. Start one first, with `fibre`.");
        }

        if (order is Order.Write write && !MustWait(write, isFibreWaiting))
        {
            if (write.Entry.IsNote && (write.Fibre is null || write.Fibre == writer.Fibre?.Manifest.Number))
            {
                write.MadeIn?.NewNotes.Enqueue(write.Entry.Text!);
            }

            return Write(write);
        }

        return Append(order);
    }

    private Task<string?> Append(Order order)
    {
        _waiting.Add(order);
        Monitor.PulseAll(_gate);
        return NothingToWrite;
    }

    /// <summary>
    /// A note waits for its own fibre to start, and never overtakes another for that fibre. The correction of a
    /// condition also waits for the runs before it, since it may be about them.
    /// </summary>
    private bool MustWait(Order.Write write, bool isFibreWaiting)
    {
        var present = writer.Fibre?.Manifest.Number;
        return (isFibreWaiting && !(write.Fibre <= present))
            || (write.Entry.IsCondition && !(write.Fibre < present) && _waiting.Exists(order => order is Order.Run))
            || _waiting.Exists(order => order is Order.Write { Fibre: { } fibre } && fibre == write.Fibre);
    }

    private Task<string?> Write(Order.Write write) => writer.Write(write.Entry, write.Fibre);

    private List<Order> TakeFromThisFibre(Func<Order, bool> isWanted)
    {
        var own = _waiting.TakeWhile(order => order is not Order.NextFibre).ToList();
        _waiting.RemoveRange(0, own.Count);
        _waiting.InsertRange(0, own.Where(order => !isWanted(order)));
        return [.. own.Where(isWanted)];
    }
}
