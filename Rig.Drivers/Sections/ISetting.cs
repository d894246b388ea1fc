namespace Rig.Drivers.Sections;

/// <summary>
/// A value in a rig or protocol file. One that is not as asked throws an error that names its file and line.
/// </summary>
public interface ISetting
{
    /// <summary>The key that holds it.</summary>
    string Name { get; }

    /// <summary>The text, which may be empty.</summary>
    string Text();

    /// <summary>The name of a file or a port.</summary>
    string PathText();

    /// <summary>A finite number within these bounds.</summary>
    double Number(double min = -1e9, double max = 1e9);

    /// <summary>A number above zero.</summary>
    double Positive(double max = 1e9);

    /// <summary>A whole number within these bounds.</summary>
    int Whole(int min, int max);

    /// <summary>True or false.</summary>
    bool Flag();

    /// <summary>The choice as it is listed here, in whatever case it was typed.</summary>
    string OneOf(params string[] choices);

    /// <summary>The items of a list.</summary>
    IReadOnlyList<ISetting> List();

    /// <summary>A mapping that has no keys but these.</summary>
    ISettings Map(params string[] knownKeys);

    /// <summary>An error to throw, which puts the file and the line before the cause.</summary>
    Exception Error(string cause);
}

/// <summary>A mapping in a rig or protocol file. Its unknown keys have been refused already.</summary>
public interface ISettings
{
    /// <summary>Null if the key is absent.</summary>
    ISetting? this[string key] { get; }

    /// <summary>A key that must be there.</summary>
    ISetting Required(string key);
}
