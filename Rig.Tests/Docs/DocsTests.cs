using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Rig.Controller.Commands;
using Rig.Controller.Terminal;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Yaml;

namespace Rig.Tests.Docs;

/// <summary>
/// The commands run in this process, which spares each the cost of starting. They change its working folder, so no
/// other test may run beside them.
/// </summary>
[CollectionDefinition(nameof(DocsTests), DisableParallelization = true)]
[Collection(nameof(DocsTests))]
public partial class DocsTests
{
    private static readonly Shell Silent = new(TextReader.Null, TextWriter.Null, TextWriter.Null, Interactive: false);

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
            var result = RunIn(scratch.Root, hasInput ? args[..^1] : args, input);
            Assert.DoesNotContain("is not a command", result.Error);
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
        var fast = RigReader.Load("virtual-fast");
        var examples = AllPages().SelectMany(YamlExamples).ToLookup(example => example.Text.Contains("steps:"));

        Assert.Equal(2, examples.Count);
        Assert.All(examples[true], steps => Assert.NotEmpty(Planner.Plan(ProtocolReader.Read(steps), fast).Steps));
        Assert.All(examples[false], rig => Assert.NotNull(RigReader.Read(rig)));
    }

    [Fact]
    public void Each_link_leads_to_a_file_and_to_a_heading_in_it()
    {
        var links = AllPages().SelectMany(page => Link().Matches(Prose(page)).Select(link => (page, link.Groups)));

        Assert.All(links, each =>
        {
            var (page, link) = each;
            var file = link["file"].Value;
            var target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, file);
            Assert.True(Path.Exists(Repository.PathOf(target)), $"{page} links to {file}, which is not there.");
            if (link["anchor"] is { Success: true, Value: var anchor })
            {
                Assert.True(Anchors(target).Contains(anchor), $"{page} links to {file}#{anchor}, which is not there.");
            }
        });
    }

    [Theory]
    [InlineData("README.md", "docs")]
    [InlineData("docs/evidence/README.md", "docs/evidence")]
    public void An_index_lists_each_page_of_its_folder(string index, string folder)
    {
        var indexFolder = Path.GetDirectoryName(Repository.PathOf(index))!;
        var links = PagesIn(folder)
            .Where(page => page != index)
            .Select(page => Path.GetRelativePath(indexFolder, Repository.PathOf(page)).Replace('\\', '/'));

        Assert.All(links, link => Assert.Contains($"({link})", Read(index)));
    }

    private static CliResult RunIn(string folder, string[] args, string input)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var shell = new Shell(new StringReader(input), output, TextWriter.Synchronized(error), Interactive: false)
        {
            OpenInput = () => new MemoryStream(System.Text.Encoding.UTF8.GetBytes(input)),
        };
        var before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder;
        try
        {
            return new CliResult(CommandLine.Run(args, shell), output.ToString(), error.ToString());
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }

    private static IEnumerable<string> AllPages() =>
        ["README.md", "CONTRIBUTING.md", .. PagesIn("docs"), .. PagesIn("docs/evidence")];

    private static IEnumerable<string> PagesIn(string folder) =>
        Directory.GetFiles(Repository.PathOf(folder), "*.md")
            .Select(path => $"{folder}/{Path.GetFileName(path)}")
            .Order();

    private static string Prose(string page) => Fence().Replace(Read(page), "");

    /// <summary>As GitHub makes them: lower case, with no punctuation, and hyphens for spaces.</summary>
    private static IEnumerable<string> Anchors(string page) => Prose(page).Split('\n')
        .Where(line => line.StartsWith('#'))
        .Select(heading => Punctuation().Replace(heading, "").Trim().ToLowerInvariant().Replace(' ', '-'));

    private static IEnumerable<SourceFile> YamlExamples(string page) =>
        Blocks(page).Where(block => block.Language == "yaml").Select(block => new SourceFile(page, block.Text));

    private static string Read(string page) => File.ReadAllText(Repository.PathOf(page));

    private static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        Fence().Matches(Read(page)).Select(match => (match.Groups[1].Value, match.Groups[2].Value));

    private static IEnumerable<string[]> CommandLines(string page, string prefix) => Blocks(page)
        .SelectMany(block => block.Text.Split('\n'))
        .Where(line => line.StartsWith(prefix, StringComparison.Ordinal))
        .Select(line => line[prefix.Length..].Split(" #")[0])
        .Select(command => CommandLineParser.SplitCommandLine(command).ToArray());

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"<<END\n(.*?)^END$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex HereDocument();

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
