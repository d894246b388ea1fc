using System.Numerics;
using Rig.Models.Geometry;

namespace Rig.Models.Responses;

/// <summary>Whether a reference direction or its opposite excites a unit, which only the phase can tell.</summary>
internal readonly record struct Excitation(Vec3 Direction, bool IsOpposite)
{
    /// <summary>Cells lag by up to about 50° and lead by up to about 100°, so a phase is read as near this.</summary>
    public const double UsualLeadDeg = 35;

    /// <param name="response">Any number whose phase is the unit's against the reference.</param>
    public static Excitation Of(Vec3 reference, Complex response, double usualLeadDeg = UsualLeadDeg) =>
        Math.Cos(response.Phase - double.DegreesToRadians(usualLeadDeg)) >= 0
            ? new(reference, IsOpposite: false)
            : new(default(Vec3) - reference, IsOpposite: true);

    /// <summary>A phase against the reference, as one against the excitatory direction.</summary>
    public Bounded LeadDeg(Bounded phaseDeg) => phaseDeg.Plus(!IsOpposite ? 0 : phaseDeg.Value > 0 ? -180 : 180);
}
