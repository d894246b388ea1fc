using Rig.Data.Common;
using Rig.Data.Files;

namespace Rig.Data.Experiments;

/// <summary>How an <see cref="ExperimentWriter"/> reports. Any thread may call these, and none may wait long.</summary>
/// <param name="Changed">Given a fibre once it has changed, or null once the day's notes have.</param>
internal sealed record WriterCallbacks(Action<string> Tell, Action<string> Warn, Action<StoredFibre?> Changed);

/// <summary>
/// Writes an open experiment's fibres and notes, strictly in order and on no caller's thread, and announces each once
/// it is safe. Twice a second, and before each write, it checks that the day and the present fibre are still there.
/// </summary>
internal sealed class ExperimentWriter : IDisposable
{
    private static readonly TimeSpan CheckPeriod = TimeSpan.FromMilliseconds(500);

    private readonly ExperimentFolder _day;
    private readonly Func<DateTimeOffset> _now;
    private readonly WriterCallbacks _callbacks;
    private readonly Ticker _checker;

    /// <summary>Guards <see cref="_last"/>, and is never held while the disk is used.</summary>
    private readonly Lock _queueGate = new();

    /// <summary>Guards the present fibre and its folder.</summary>
    private readonly Lock _diskGate = new();
    private Task _last = Task.CompletedTask;
    private volatile PresentFibre? _present;
    private volatile string? _condition;

    /// <summary>The last fibre that was made, and how many are yet to be. <see cref="_queueGate"/> guards it.</summary>
    private (int Number, int Waiting) _fibres;
    private bool _fibreWasNotSaved;
    private bool _checkIsFailing;

    /// <param name="fibres">Those that the experiment has already. The last is the present one.</param>
    public ExperimentWriter(
        ExperimentFolder day, IReadOnlyList<StoredFibre> fibres, Func<DateTimeOffset> now, WriterCallbacks callbacks)
    {
        (_day, _now, _callbacks) = (day, now, callbacks);
        _fibres = (fibres is [.., var newest] ? newest.Manifest.Number : 0, 0);
        _condition = Notebook.Read(day.Folder).Condition;
        day.Warn = callbacks.Warn;
        _present = fibres is [.., var last] ? new PresentFibre(day, last, callbacks.Warn) : null;
        var warnings = fibres.SelectMany(fibre => fibre.Notebook.Warnings.Select(text => $"{fibre.Name}: {text}"));
        foreach (var warning in Notebook.WarningsOfDay(day.Folder).Concat(warnings))
        {
            callbacks.Warn(warning);
        }

        _checker = new Ticker("folders", CheckPeriod, Check);
    }

    /// <summary>The animal and the nerve of the fibres to come.</summary>
    public required (string? Subject, string? Side, string? Species) Origin { get; init; }

    /// <summary>
    /// The present fibre, with its finished runs. Null before the first, and if its folder could not be made.
    /// </summary>
    public StoredFibre? Fibre => _present?.Stored;

    /// <summary>The number of the newest fibre, even if its folder is still to be made; 0 for none.</summary>
    public int LastFibreNumber
    {
        get
        {
            lock (_queueGate)
            {
                return _fibres.Number + _fibres.Waiting;
            }
        }
    }

    /// <summary>The condition of the runs to come.</summary>
    public string? Condition => _condition;

    /// <summary>Ends when all that has been asked for so far is written.</summary>
    public Task Done => Volatile.Read(ref _last);

    public Task BeginFibre()
    {
        lock (_queueGate)
        {
            _fibres.Waiting++;
            return Enqueue("The fibre's folder could not be made", MakeFibre);
        }
    }

    /// <summary>Adds to a fibre's notes or, before the first fibre, to the day's.</summary>
    /// <param name="number">Null for the present fibre, and 0 for the day.</param>
    public Task<string?> Write(NoteEntry entry, int? number = null) => Enqueue($"'{entry.Words}' was NOT saved", time =>
    {
        if (_fibreWasNotSaved && number is null)
        {
            throw new IOException("Its fibre has no folder. Start the fibre again with `fibre`, and then repeat it.");
        }

        var present = LocatePresentFibre();
        var isEarlier = number > 0 && number != Fibre?.Manifest.Number;
        var fibre = isEarlier ? _day.ReadFibre(number!.Value) : number == 0 ? null : Fibre;
        var (entries, words) = entry.Resolve(fibre?.Notebook ?? Notebook.Read(_day.Folder), fibre);
        Action<NoteEntry, DateTimeOffset> append = fibre is null ? _day.Append
            : isEarlier ? (one, at) => Notebook.Append(fibre.Folder, one, at)
            : present!.Append;
        entries.ForEach(one => append(one, time));
        Announce(fibre is null ? null : isEarlier ? StoredFibre.Read(fibre.Folder) : Fibre, words);
        if (entry.IsCondition && !isEarlier && Fibre!.Runs is [.., var last] && Fibre.ConditionOf(last) != Condition)
        {
            _callbacks.Warn(
                $"The runs to come are still in the condition {Condition ?? Conditions.None}. "
                + $"If that is wrong too, give `condition {Fibre.ConditionOf(last) ?? Conditions.None}`.");
        }
    });

    /// <summary>The condition holds from now on, even if the disk then fails to keep it for the next opening.</summary>
    public void SetCondition(string? name)
    {
        _condition = name;
        var entry = NoteEntry.Condition(name);
        Enqueue($"'{entry.Words}' holds, but must be given again if the day is opened again", time =>
        {
            _day.Append(entry, time);
            Announce(null, entry.Words);
        });
    }

    public Task AddRun(string runFolder, string outcome) => Enqueue("The run could not be added to its fibre", _ =>
    {
        LocatePresentFibre()!.AddRun(runFolder);
        Announce(Fibre, $"{Path.GetFileName(runFolder)} {outcome}");
    });

    /// <summary>Where the present fibre's next run goes. The run's folder is not created. Waits for the disk.</summary>
    public string NextRunFolder(string protocolName)
    {
        lock (_diskGate)
        {
            return LocatePresentFibre()!.NextRunFolder(protocolName);
        }
    }

    /// <summary>Where the present fibre is now, restored if need be. A failure is warned of, not thrown.</summary>
    public string FindFibreFolder()
    {
        Check();
        return Fibre!.Folder;
    }

    /// <summary>Waits until everything is written, and rescues what was deleted at the last moment.</summary>
    public void Dispose()
    {
        Done.Wait();
        _checker.Stop(Timeout.InfiniteTimeSpan);
        Check();
        _present?.Dispose();
    }

    private void MakeFibre(DateTimeOffset time)
    {
        try
        {
            Check();

            // If this fails, nothing more must go to the fibre before.
            _present?.Dispose();
            (_present, _fibreWasNotSaved) = (null, true);
            var added = _day.AddFibre(time, null, Origin.Subject, Origin.Side, Origin.Species);
            _present = new PresentFibre(_day, added, _callbacks.Warn);
            _fibreWasNotSaved = false;
        }
        finally
        {
            lock (_queueGate)
            {
                // The number of a fibre that failed is kept, so that its notes are refused and go to no other.
                _fibres = (Fibre?.Manifest.Number ?? _fibres.Number + 1, _fibres.Waiting - 1);
            }
        }

        Announce(Fibre, "started");
    }

    private PresentFibre? LocatePresentFibre()
    {
        _day.Find();
        if (_present?.Find() is true)
        {
            _callbacks.Changed(Fibre);
        }

        return _present;
    }

    private void Check()
    {
        lock (_diskGate)
        {
            try
            {
                LocatePresentFibre();
                _checkIsFailing = false;
            }
            catch (Exception error)
            {
                // An exception that escaped the checker's thread would end the process, with the table moving.
                if (!_checkIsFailing)
                {
                    _callbacks.Warn($"The folder of {Fibre?.Name} is gone, and cannot be made again. {error.Message}");
                }

                _checkIsFailing = true;
            }
        }
    }

    /// <param name="fibre">Null for the day.</param>
    private void Announce(StoredFibre? fibre, string what)
    {
        _callbacks.Tell($"{fibre?.Name ?? "the day"}: {what}");
        _callbacks.Changed(fibre);
    }

    /// <summary>Queues a write. The task gives null, or the message of a failure that has been warned of.</summary>
    private Task<string?> Enqueue(string failure, Action<DateTimeOffset> write)
    {
        var time = _now();
        lock (_queueGate)
        {
            var written = _last.ContinueWith(
                _ => Write(), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
            _last = written;
            return written;
        }

        string? Write()
        {
            lock (_diskGate)
            {
                try
                {
                    write(time);
                    return null;
                }
                catch (Exception error)
                {
                    // Nobody waits for most of these tasks, so an error that was left in one would go unseen.
                    _callbacks.Warn($"{failure}. {error.Message}");
                    _callbacks.Changed(Fibre);
                    return $"{failure}. {error.Message}";
                }
            }
        }
    }
}
