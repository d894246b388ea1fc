using Rig.Data.Common;
using Rig.Data.Experiments;

namespace Rig.Engine.Experimenting;

/// <summary>
/// Writes fibres and notes to the disk, strictly in order and on no caller's thread. Each is announced once it is safe.
/// </summary>
internal sealed class Scribe(
    ExperimentFolder folder, ExperimentFeed feed, ResultsKeeper results, Func<DateTimeOffset> now)
{
    private readonly Lock _gate = new();
    private Task _last = Task.CompletedTask;

    /// <summary>The animal and the nerve of the fibres to come.</summary>
    public required (string? Subject, string? Side) Origin { get; init; }

    /// <summary>
    /// The present fibre, with its finished runs. Null before the first, and if its folder could not be made.
    /// </summary>
    public StoredFibre? Fibre => feed.Fibre;

    /// <summary>Ends when all that has been asked for so far is written.</summary>
    public Task Done => Volatile.Read(ref _last);

    public Task BeginFibre() => Then("The fibre's folder could not be made", time =>
    {
        // If this fails, nothing more must go to the fibre before.
        feed.Fibre = null;
        Changed(folder.AddFibre(time, subject: Origin.Subject, side: Origin.Side), "started");
    });

    /// <summary>With no fibre, a note is the day's.</summary>
    public Task Write(NoteEntry entry) => Then($"'{Describe(entry)}' was NOT saved", time =>
    {
        Notebook.Append(Fibre?.Folder ?? folder.Folder, entry, time);
        if (Fibre is { } fibre)
        {
            Changed(fibre with { Notebook = fibre.Notebook.With(entry) }, Describe(entry));
            return;
        }

        feed.Tell($"the day: {Describe(entry)}");
        results.Refresh();
    });

    public Task AddRun(string runFolder, string outcome) => Then("The run could not be added to its fibre", _ =>
        Changed(Fibre! with { Runs = [.. Fibre!.Runs, runFolder] }, $"{Path.GetFileName(runFolder)} {outcome}"));

    private static string Describe(NoteEntry entry) =>
        entry.Text is { } text ? $"note {Spelling.Printable(text)}"
        : entry.DepthUm is { } depthUm ? $"depth {depthUm:0.###} µm"
        : entry.Type;

    private void Changed(StoredFibre fibre, string what)
    {
        feed.Fibre = fibre;
        feed.Tell($"{fibre.Name}: {what}");
        results.Update(fibre);
    }

    private Task Then(string failure, Action<DateTimeOffset> write)
    {
        var time = now();
        lock (_gate)
        {
            return _last = _last.ContinueWith(
                _ => Write(), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
        }

        void Write()
        {
            try
            {
                write(time);
            }
            catch (Exception error)
            {
                // Nobody waits for most of these tasks, so an error that was left in one would go unseen.
                feed.Warn($"{failure}. {error.Message}");
            }
        }
    }
}
