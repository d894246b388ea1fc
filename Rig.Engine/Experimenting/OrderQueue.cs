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

    private readonly object _gate = new();
    private readonly List<Order> _waiting = [];
    private bool _hasBegunFibre = writer.Fibre is not null;
    private bool _isEnding;
    private bool _isRunUnderWay;

    /// <summary>The fibres dropped from the end of the queue, which a script's unread notes may be for.</summary>
    private int _droppedFibres;

    /// <summary>Counts the stops and clearings that void the lines of a script that have yet to be read.</summary>
    public int Clearings { get; private set; }

    /// <summary>The table was stopped, and has not been asked to move since. For the loop's thread.</summary>
    public bool FollowsStop { get; set; }

    public (int Count, List<string> First) Lines()
    {
        lock (_gate)
        {
            return (_waiting.Count, [.. _waiting.Take(LinesShown).Select(order => order.Line)]);
        }
    }

    /// <summary>The task ends when a note that needed no wait is on the disk.</summary>
    /// <param name="writtenAt">
    /// <see cref="Clearings"/> when the order was written. An order from before a stop is treated as if it had waited.
    /// </param>
    /// <exception cref="BadInputException">There is no fibre for it, or it comes after the end.</exception>
    public Task Add(Order order, int? writtenAt = null)
    {
        lock (_gate)
        {
            _droppedFibres = writtenAt == Clearings ? 0 : _droppedFibres;
            if (writtenAt < Clearings && order is not (Order.Write or Order.End))
            {
                _droppedFibres += order is Order.NextFibre ? 1 : 0;
                return Task.CompletedTask;
            }

            if (writtenAt < Clearings && order is Order.Write)
            {
                _waiting.AddRange(Enumerable.Repeat(new Order.NextFibre(), _droppedFibres));
                _droppedFibres = 0;
            }

            return Enqueue(writtenAt < Clearings && order is Order.End ? new Order.End(IsAsked: false) : order);
        }
    }

    /// <summary>
    /// Null if none comes in time. A fibre is begun here, and the notes that waited for it are written.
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
                TakeFromThisFibre(waiting => waiting is Order.Write)
                    .ForEach(write => writer.Write(((Order.Write)write).Entry));
            }

            FollowsStop |= control.Stop is not null;
            _isRunUnderWay = order is Order.Run;
            control.Lift();
            return order;
        }
    }

    /// <summary>Only a run can be resumed, so any other pause is a stop. Returns the orders dropped by it.</summary>
    public int? Pause(bool voidsScript = true)
    {
        lock (_gate)
        {
            control.Paused = _isRunUnderWay;
            return control.Paused ? null : Stop(new StopRequest("operator", "Paused."), voidsScript);
        }
    }

    /// <summary>A pause that outlasts its run becomes a stop. Returns the orders dropped by it.</summary>
    public int? EndRun()
    {
        lock (_gate)
        {
            _isRunUnderWay = false;
            return control.Paused ? Pause() : null;
        }
    }

    /// <summary>Ends what is under way, and drops all that would move the table. Returns how many orders.</summary>
    public int Stop(StopRequest request, bool voidsScript = true)
    {
        lock (_gate)
        {
            control.RequestStop(request);
            if (_waiting.FindIndex(order => order is Order.End) is >= 0 and var end)
            {
                _waiting[end] = new Order.End(IsAsked: false);
            }

            return Clear(voidsScript);
        }
    }

    /// <summary>
    /// Only the end stays, and a fibre that has notes, since no note may be lost or go to another fibre.
    /// </summary>
    public int Clear(bool voidsScript = true)
    {
        lock (_gate)
        {
            var lastNote = _waiting.FindLastIndex(order => order is Order.Write);
            var kept = _waiting
                .Where((order, i) => order is Order.Write or Order.End || (order is Order.NextFibre && i < lastNote))
                .ToList();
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

    /// <summary>Has every note that still waits written, as the experiment is closing before its time.</summary>
    public void Abandon()
    {
        lock (_gate)
        {
            _isEnding = true;
            Clear();
            while (Take(TimeSpan.Zero, mayLiftStop: true) is not null)
            {
                // Taking a fibre writes its notes.
            }
        }
    }

    private Task Enqueue(Order order)
    {
        if (_isEnding && order is not Order.Write)
        {
            return order is Order.End
                ? Task.CompletedTask
                : throw new BadInputException($"`{order.Line}` came after `end`.");
        }

        var isFibreWaiting = _waiting.Exists(earlier => earlier is Order.NextFibre);
        if (!_hasBegunFibre && !isFibreWaiting && order is Order.Run or Order.Write { Entry.Text: null })
        {
            throw new BadInputException($"`{order.Line}` needs a fibre. Start one first, with `fibre`.");
        }

        if (order is Order.Write write && !isFibreWaiting)
        {
            return writer.Write(write.Entry);
        }

        _isEnding |= order is Order.End;
        _waiting.Add(order);
        Monitor.PulseAll(_gate);
        return Task.CompletedTask;
    }

    private List<Order> TakeFromThisFibre(Func<Order, bool> isWanted)
    {
        var own = _waiting.TakeWhile(order => order is not Order.NextFibre).ToList();
        _waiting.RemoveRange(0, own.Count);
        _waiting.InsertRange(0, own.Where(order => !isWanted(order)));
        return [.. own.Where(isWanted)];
    }
}
