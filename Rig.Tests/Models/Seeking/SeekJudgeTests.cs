using Rig.Models.Estimation;
using Rig.Models.Seeking;

namespace Rig.Tests.Models.Seeking;

public class SeekJudgeTests
{
    private static readonly VectorEstimate Held = new(null, null, 1000, []);
    private static readonly VectorEstimate ChangedEarlier = Held with { LostAtS = 2 };

    [Fact]
    public void A_seek_goes_on_if_a_change_far_back_is_seen_by_only_two_fits()
    {
        var judge = new SeekJudge(1);
        VectorEstimate[] eachSecond = [Held, ChangedEarlier, ChangedEarlier, Held, ChangedEarlier, Held];

        Assert.All(
            eachSecond.Index(), fit => Assert.Null(judge.ReasonToGiveUp(fit.Item, 5 + fit.Index, 5 + fit.Index)));
    }

    [Fact]
    public void A_seek_gives_up_once_a_loss_has_stayed_in_view_for_three_seconds()
    {
        var judge = new SeekJudge(1);

        Assert.Null(judge.ReasonToGiveUp(Held, 5, 5));
        Assert.Null(judge.ReasonToGiveUp(ChangedEarlier, 7, 7));
        Assert.Equal("the unit was lost", judge.ReasonToGiveUp(ChangedEarlier, 8, 8));
    }
}
