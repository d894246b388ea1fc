namespace Rig.Tests.Engine.Looping;

public sealed class DaySequenceTests
{
    [Fact]
    public void In_random_days_nothing_moves_unasked_alarms_stand_and_notes_keep_their_fibre() =>
        Check(Enumerable.Range(1, 30));

    [Fact(Explicit = true)]
    public void In_hundreds_of_random_days_nothing_moves_unasked_alarms_stand_and_notes_keep_their_fibre() =>
        Check(Seeds.From("RIG_SEQUENCES", 31, 300));

    private static void Check(IEnumerable<int> seeds)
    {
        var outcomes = Seeds.Check(seeds, seed =>
        {
            using var day = new DaySequence(seed);
            var ending = day.Check();
            return $"{ending.Status} {(ending.Alarm is null ? "level" : "with an alarm")}";
        });

        var alarmed = outcomes.Count(outcome => outcome.Contains("alarm"));
        Assert.InRange(alarmed, outcomes.Count / 10, outcomes.Count * 9 / 10);
    }
}
