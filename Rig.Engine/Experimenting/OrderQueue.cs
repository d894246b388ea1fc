using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Engine.Operating;

namespace Rig.Engine.Experimenting;

/// <summary>
/// What has been asked for and not yet begun. One lock covers taking an order and stopping, so that no motion can slip
/// between them. A note waits only for its own fibre to begin. Safe on any thread.
/// </summary>
internal sealed class OrderQueue(ExperimentWriter writer, RunControl whole)
{
    private readonly object _gate = new();
    private readonly List<Order> _waiting = [];
    private RunControl _control = new(whole);
    private bool _hasBegunFibre = writer.Fibre is not null;
    private bool _isEnding;

    public int Count
    {
        get
        {
            lock (_gate)
            {
                return _waiting.Count;
            }
        }
    }

    /// <summary>That of the last order taken, and of the listening that follows it.</summary>
    public RunControl Control => Volatile.Read(ref _control);

    public List<string> Lines(int most)
    {
        lock (_gate)
        {
            return [.. _waiting.Take(most).Select(order => order.Line)];
        }
    }

    /// <summary>The task ends when a note that needed no wait is on the disk.</summary>
    /// <exception cref="BadInputException">There is no fibre for it, or it comes after the end.</exception>
    public Task Add(Order order)
    {
        lock (_gate)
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
    }

    /// <summary>
    /// Null if none comes in time. A fibre is begun here, and the notes that waited for it are written.
    /// </summary>
    public Order? Take(TimeSpan patience)
    {
        lock (_gate)
        {
            if (_waiting.Count == 0 && patience > TimeSpan.Zero)
            {
                Monitor.Wait(_gate, patience);
            }

            if (_waiting.Count == 0)
            {
                return null;
            }

            var order = _waiting[0];
            _waiting.RemoveAt(0);
            if (order is Order.NextFibre)
            {
                _hasBegunFibre = true;
                writer.BeginFibre();
                TakeFromThisFibre(waiting => waiting is Order.Write)
                    .ForEach(write => writer.Write(((Order.Write)write).Entry));
            }

            _control = new RunControl(whole);
            return order;
        }
    }

    /// <summary>
    /// Ends what is under way, and drops all that would move the table. Returns how many orders were dropped.
    /// </summary>
    public int Stop(StopRequest request)
    {
        lock (_gate)
        {
            _control.RequestStop(request.Cause, request.Reason);
            if (_waiting.FindIndex(order => order is Order.End) is >= 0 and var end)
            {
                _waiting[end] = new Order.End(Levels: false);
            }

            return Clear();
        }
    }

    /// <summary>
    /// Only the end stays, and a fibre that has notes, since no note may be lost or go to another fibre.
    /// </summary>
    public int Clear()
    {
        lock (_gate)
        {
            var before = _waiting.Count;
            _waiting.RemoveAll(order => order.Moves || order is Order.Listen);
            while (_waiting.FindLastIndex(order => order is Order.NextFibre) is >= 0 and var last && !HasNotes(last))
            {
                _waiting.RemoveAt(last);
            }

            return before - _waiting.Count;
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

    /// <summary>
    /// Gives every note that still waits to the writer, as the experiment is closing before its time.
    /// </summary>
    public void Abandon()
    {
        lock (_gate)
        {
            _isEnding = true;
            Clear();
            while (Take(TimeSpan.Zero) is not null)
            {
                // Taking a fibre writes its notes.
            }
        }
    }

    private bool HasNotes(int fibreIndex) => _waiting.Skip(fibreIndex).Any(order => order is Order.Write);

    private List<Order> TakeFromThisFibre(Func<Order, bool> isWanted)
    {
        var own = _waiting.TakeWhile(order => order is not Order.NextFibre).ToList();
        _waiting.RemoveRange(0, own.Count);
        _waiting.InsertRange(0, own.Where(order => !isWanted(order)));
        return [.. own.Where(isWanted)];
    }
}
