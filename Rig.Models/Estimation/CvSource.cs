namespace Rig.Models.Estimation;

/// <summary>The intervals from which a fibre's CV and CV* were taken.</summary>
public enum CvSource
{
    /// <summary>Those while the head was level and still.</summary>
    Rest,

    /// <summary>There was too little rest, so they are those of the whole fit, less what the motion explains.</summary>
    Fit,

    /// <summary>The CV is from rest. The fibre rests too slow or too fast for CV*, which is from the fit.</summary>
    RestAndFit,
}
