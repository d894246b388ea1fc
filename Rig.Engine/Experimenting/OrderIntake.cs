using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;

namespace Rig.Engine.Experimenting;

/// <summary>
/// Takes lines from the keyboard, the page and a script, each on its own thread. An order such as a stop is obeyed at
/// once, and the others go into the queue.
/// </summary>
internal sealed class OrderIntake(RigLoop loop, OrderQueue queue, OrderRunner runner, Func<bool> isClosed)
{
    /// <summary>A script is read no further ahead than this.</summary>
    private const int MostWaiting = 10_000;

    private readonly OrderReader _reader = new(loop.Rig);
    private volatile string? _inputFailure;

    /// <summary>Why the script could not be read, which ends the experiment. Null if it could.</summary>
    public string? ScriptFailure => _inputFailure;

    private LiveFeed Feed => loop.Feed;

    /// <summary>Returns why the line was refused, which is also announced, or null. A bad line ends nothing.</summary>
    public string? Submit(string line, string source) => Submit(line, source, writtenAt: null, Feed.Run);

    /// <summary>
    /// Takes a script's lines until its input ends. A stop from a key or the page drops the lines that had been written
    /// and not yet read, as if they had been waiting in the queue.
    /// </summary>
    public void Read(Stream script)
    {
        var (writtenAt, warnedAt) = (queue.Clearings, queue.Clearings);
        RunView? writtenIn = null;
        try
        {
            foreach (var (text, wasAwaited) in ScriptReader.Lines(script).TakeWhile(_ => !isClosed()))
            {
                (writtenAt, writtenIn) = wasAwaited ? (queue.Clearings, Feed.Run) : (writtenAt, writtenIn);
                if (Math.Max(writtenAt, warnedAt) < queue.Clearings)
                {
                    warnedAt = queue.Clearings;
                    Feed.Warn("The lines of input that had not yet been read are dropped too, except for their notes.");
                }

                Submit(text, "input", writtenAt, writtenIn);
                SpinWait.SpinUntil(() => queue.Lines().Count < MostWaiting);
            }
        }
        catch (Exception error)
        {
            // An exception that escaped this thread would end the process, with the table moving.
            Feed.Warn(_inputFailure = $"The input cannot be read, which ends the experiment: {error.Message}");
        }

        queue.Add(new Order.End(IsAsked: false));
    }

    /// <param name="writtenAt">For a script, <see cref="OrderQueue.Clearings"/> when the line was written.</param>
    /// <param name="writtenIn">The run during which the line was written, if there was one.</param>
    private string? Submit(string? line, string source, int? writtenAt, RunView? writtenIn)
    {
        try
        {
            var orders = isClosed() ? throw new BadInputException("The experiment has ended.") : _reader.Read(line);
            foreach (var order in orders)
            {
                if (order is Order.AtOnce)
                {
                    ObeyAtOnce(order.Line, source, writtenAt);
                    continue;
                }

                var given = order switch
                {
                    Order.Write write => write with { MadeIn = writtenIn },
                    Order.End end => end with { IsByHand = source != "input" },
                    Order.Window window => window with { IsByHand = source != "input" },
                    _ => order,
                };
                var written = queue.Add(given, writtenAt);

                // The keyboard must stay free for a stop, so it alone does not wait for a note to reach the disk.
                if (source != "keyboard" && written.Result is { } failure)
                {
                    return failure;
                }
            }

            return null;
        }
        catch (BadInputException error)
        {
            Feed.Warn(error.Message);
            return error.Message;
        }
    }

    private void ObeyAtOnce(string verb, string source, int? writtenAt)
    {
        // The lines that follow a script's own stop were written with that stop in mind.
        var voidsScript = writtenAt is null;
        var wasEnding = queue.IsEnding;
        switch (verb)
        {
            case "stop":
                var outcome = Feed.HasExternalTable ? "recording stopped, but Rig cannot stop this table" : "stopped";
                Feed.Tell($"{outcome}; {queue.Stop(StopRequest.From(source), voidsScript)} waiting order(s) dropped");
                break;
            case "clear":
                Feed.Tell($"{queue.Clear(voidsScript)} waiting order(s) dropped");
                break;
            case "queue":
                Feed.Tell($"queue: {string.Join("; ", queue.Lines().First.DefaultIfEmpty("empty"))}");
                break;
            case "pause":
                runner.TellOfPause(queue.Pause(voidsScript));
                break;
            case "resume" when !(writtenAt < queue.Clearings):
                loop.Control.Paused = false;
                break;
        }

        if (wasEnding && !queue.IsEnding)
        {
            Feed.Tell("the end is taken back, and the day stays open");
        }
    }
}
