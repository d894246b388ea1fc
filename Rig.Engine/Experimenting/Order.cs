using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;

namespace Rig.Engine.Experimenting;

/// <summary>One thing that the experimenter asks for, whether by a key, a button, a route or a line.</summary>
/// <param name="Line">As the queue shows it.</param>
internal abstract record Order(string Line)
{
    internal sealed record NextFibre() : Order("fibre");

    internal sealed record Run(Protocol Protocol) : Order($"run {Spelling.Printable(Protocol.Name)}");

    internal sealed record Listen(double Seconds) : Order($"listen {Seconds:0.###}");

    internal sealed record Level() : Order("level");

    /// <param name="On">Null to switch it over.</param>
    internal sealed record Wobble(bool? On)
        : Order(On switch { true => "wobble on", false => "wobble off", _ => "wobble" });

    /// <param name="IsAsked">False for the end of input, and for an end that a stop has overtaken.</param>
    internal sealed record End(bool IsAsked) : Order("end")
    {
        /// <summary>It came from a key or the page, so somebody is there who may want to take it back.</summary>
        public bool IsByHand { get; init; }
    }

    /// <param name="Name">The condition of the runs to come; null for none.</param>
    internal sealed record Condition(string? Name) : Order($"condition {Name ?? Conditions.None}");

    /// <summary>An addition to a fibre's notes.</summary>
    internal sealed record Write(NoteEntry Entry, string Line) : Order(Line)
    {
        /// <summary>The fibre's number; null for the last fibre that was asked for, and 0 for the day.</summary>
        public int? Fibre { get; init; }

        /// <summary>The run that was under way when the order was given.</summary>
        public RunView? MadeIn { get; init; }
    }

    /// <summary>It acts at once, unless it is a line of a script whose earlier lines still wait.</summary>
    internal sealed record Window(WindowOrder Choice) : Order(Choice.Line)
    {
        public bool IsByHand { get; init; }
    }

    /// <summary>These never wait their turn.</summary>
    internal sealed record AtOnce(string Line) : Order(Line);
}
