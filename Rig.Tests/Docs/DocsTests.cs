using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Rig.Controller.Commands;
using Rig.Controller.Terminal;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Yaml;

namespace Rig.Tests.Docs;

public partial class DocsTests
{
    private static readonly Shell Silent = new(TextReader.Null, TextWriter.Null, TextWriter.Null, Interactive: false);

    public static TheoryData<string> Pages => [.. AllPages()];

    public static TheoryData<string> PagesWithSessions =>
        [.. AllPages().Where(page => CommandLines(page, "$ rig ").Any())];

    [Theory]
    [MemberData(nameof(PagesWithSessions))]
    public void Each_command_shown_at_a_prompt_runs(string page)
    {
        using var scratch = new ScratchFolder();
        File.Copy(Repository.Fixture("example-spikes.csv"), scratch.PathOf("spikes.csv"));
        File.Copy(Repository.Fixture("example-position.csv"), scratch.PathOf("position.csv"));
        var inputs = new Queue<Match>(HereDocument().Matches(Read(page)));
        foreach (var args in CommandLines(page, "$ rig "))
        {
            var hasInput = args[^1] == "<<END";
            var input = hasInput ? inputs.Dequeue().Groups[1].Value : "";
            var result = RigProcess.RunIn(scratch.Root, hasInput ? args[..^1] : args, input);
            Assert.False(hasInput && result.Error.Contains("is not a command"), result.Error);
            Assert.True(result.ExitCode == 0, $"rig {string.Join(' ', args)}: {result.Error}");
        }
    }

    [Fact]
    public void Each_command_that_needs_hardware_or_other_files_at_least_parses()
    {
        var commands = AllPages().SelectMany(page => CommandLines(page, "rig ")).ToList();

        Assert.NotEmpty(commands);
        Assert.All(commands, args => Assert.Empty(CommandList.Create(Silent).Parse(args).Errors));
    }

    [Fact]
    public void Each_yaml_example_is_a_protocol_that_plans_or_a_rig_file_that_reads()
    {
        var sled = RigReader.Load("virtual-sled");
        var examples = AllPages()
            .SelectMany(page =>
                Blocks(page).Where(block => block.Language == "yaml").Select(block => new SourceFile(page, block.Text)))
            .ToList();

        Assert.NotEmpty(examples);
        Assert.All(
            examples,
            example => Assert.NotNull(
                example.Text.Contains("steps:")
                    ? Planner.Plan(ProtocolReader.Read(example), sled)
                    : (object)RigReader.Read(example)));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Each_link_leads_to_a_file_and_the_readme_lists_each_page(string page)
    {
        var folder = Path.GetDirectoryName(Repository.PathOf(page))!;

        Assert.All(
            Link().Matches(Read(page)),
            link => Assert.True(Path.Exists(Path.Combine(folder, link.Groups[1].Value)), link.Value));
        Assert.True(
            page == "README.md" || Read("README.md").Contains($"({page})"), $"The README does not list {page}.");
    }

    private static IEnumerable<string> AllPages() =>
        Directory.GetFiles(Repository.PathOf("docs"), "*.md")
            .Select(path => $"docs/{Path.GetFileName(path)}")
            .Order()
            .Prepend("README.md");

    private static string Read(string page) => File.ReadAllText(Repository.PathOf(page));

    private static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        Fence().Matches(Read(page)).Select(match => (match.Groups[1].Value, match.Groups[2].Value));

    private static IEnumerable<string[]> CommandLines(string page, string prefix) => Blocks(page)
        .SelectMany(block => block.Text.Split('\n'))
        .Where(line => line.StartsWith(prefix, StringComparison.Ordinal))
        .Select(line =>
            CommandLineParser.SplitCommandLine(line[prefix.Length..].Split(" #")[0].TrimEnd('&', ' ')).ToArray());

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"<<END\n(.*?)^END$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex HereDocument();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}
