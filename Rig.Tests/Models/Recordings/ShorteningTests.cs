using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Recordings;

public class ShorteningTests
{
    [Fact]
    public void The_start_of_a_track_keeps_its_quick_motion()
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 0.1);
        for (var i = 0; i < 5000; i++)
        {
            builder.Add(i / 500.0, new Pose(Math.Sin(2 * Math.PI * 12 * i / 500), 0));
        }

        var start = builder.Finish().Until(6);

        Assert.Equal(2 * Math.PI * 12, start.InDetailAt(5).TurnDegPerS.Length, tolerance: 4);
    }
}
