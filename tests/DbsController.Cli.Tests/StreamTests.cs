using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using DbsController.Hosting.Captures;
using DbsController.Recordings;

namespace DbsController.Cli.Tests;

public sealed class StreamTests : IDisposable
{
    private const int RateHz = 250;

    // Where a test is not about time, a busy machine must not count as a silent source or a stalled loop.
    private static readonly string[] Unhurried = ["--timeout-ms", "60000"];
    private readonly TempFolder _temp = new();

    public static TheoryData<string> Inputs => LoopbackOnly.LiblslIsNamed ? ["stdin", "liblsl"] : ["stdin"];

    private CaptureVerdict Verdict => CaptureCheck.Of(_temp["stream/capture.dbscap"]);

    public void Dispose() => _temp.Dispose();

    [Theory]
    [MemberData(nameof(Inputs))]
    public void A_played_recording_gives_the_decisions_of_its_replay_even_uncalibrated_and_allocates_nothing(string input)
    {
        float[][] channels = [.. Enumerable.Range(1, 3).Select(seed => Signals.NoiseWithTremor(50, RateHz, seed, 4 * (3 - seed)))];
        string csv = _temp.Write(
            "lfp.csv", "ch0,ch1,ch2\n" + string.Concat(channels[0].Select((first, i) => $"{first},{channels[1][i]},{channels[2][i]}\n")));
        string[] choice = ["--channel", "ch1", "--channel", "0", "--reference", "2", "--scale", "3.3", "--policy", "single-threshold"];
        Dbs.Succeeds(["replay", csv, "--rate", "250", .. choice, "--out", _temp["replay"]]);

        string[] lsl = ["--lsl", $"amplifier {Guid.NewGuid():N}"];
        if (input == "liblsl")
        {
            LoopbackOnly.Require();
        }

        using Process play =
            Dbs.Start(["play", csv, "--rate", "250", .. input == "liblsl" ? [.. lsl, "--speed", "10"] : (string[])["--speed", "1000"]]);
        string[] source = input == "liblsl" ? [.. lsl, "--seconds", "50"] : ["--stdin", "--rate", "250", "--channels", "3"];
        using var stream = new Running([.. source, .. choice, .. Unhurried, "--out", _temp["stream"]]);
        Task<string> stdout = stream.Stdout.ReadToEndAsync();
        play.StandardOutput.BaseStream.CopyTo(stream.Stdin);
        stream.EndsWith(0);

        Assert.All(
            ["windows.csv", "events.tsv"],
            name => Assert.Equal(File.ReadAllText(_temp[$"replay/{name}"]), File.ReadAllText(_temp[$"stream/{name}"])));
        JsonElement summary = JsonElement.Parse(File.ReadAllText(_temp["stream/summary.json"]));
        Assert.Equal((0, true), (summary.GetProperty("allocated_bytes").GetInt32(), summary.GetProperty("starts").GetInt32() >= 2));
        Assert.True(Verdict is { DecisionsMatch: true, MeasuresMatch: true, Commands: 2500, Closed: true });
        var recorded = new StringWriter();
        CommandsCsv.Write(_temp["stream/capture.dbscap"], recorded);
        Assert.StartsWith(recorded.ToString(), Awaited(stdout));
    }

    [Fact]
    public void A_stream_is_scored_against_the_offline_bursts_as_its_replay_is()
    {
        float[] lfp = Signals.NoiseWithTremor(60, RateHz, 1, 0);
        string csv = _temp.Write("lfp.csv", "ch0\n" + string.Join('\n', lfp));
        Dbs.Succeeds("replay", csv, "--rate", "250", "--policy", "burst", "--out", _temp["replay"]);
        using var stream = new Running(["--stdin", "--rate", "250", "--policy", "burst", "--json", .. Unhurried, "--out", _temp["stream"]]);
        stream.Stdin.Write(MemoryMarshal.AsBytes(lfp.AsSpan()));
        stream.EndsWith(0);

        JsonElement Bursts(string run) => JsonElement.Parse(File.ReadAllText(_temp[$"{run}/summary.json"])).GetProperty("bursts");
        Assert.True(Bursts("stream").GetProperty("found").GetDouble() > 0.5);
        Assert.Equal(Bursts("replay").ToString(), Bursts("stream").ToString());
    }

    [Fact]
    public void A_file_at_full_speed_waits_for_a_slow_reader_and_an_earlier_capture_is_kept()
    {
        Directory.CreateDirectory(_temp["stream"]);
        _temp.Write("stream/capture.dbscap", "earlier");
        using Running stream = Continuous(Unhurried);
        stream.Send(seconds: 600);
        stream.Stdin.Write([1, 2]);
        stream.Stdin.Close();
        stream.Until(",3,");
        Thread.Sleep(500);
        string[] rest = stream.Stdout.ReadToEnd().Split('\n');
        stream.EndsWith(0);

        Assert.Equal(["600,3,60,130", "600.04,0,60,130", ""], rest[^3..]);
        Assert.Equal(600 * 25 + 1, stream.Lines + rest.Length - 2);
        Assert.True(Verdict is { DecisionsMatch: true, Seconds: 600, MissingSamples: 0, Closed: true });
        Assert.Contains("ended 2 bytes into a frame", File.ReadAllText(_temp["stream/report.html"]));
        Assert.Contains(Directory.GetFiles(_temp["stream"], "*Z.dbscap"), kept => File.ReadAllText(kept) == "earlier");
    }

    [Fact]
    public void A_source_that_stalls_leads_to_the_fallback_one_that_returns_is_picked_up_and_one_that_dies_turns_the_output_off()
    {
        using Running stream = Continuous("--timeout-ms", "1500");
        stream.Send(seconds: 4);
        stream.Until(",3,");
        stream.Until(",0,");
        stream.Send(seconds: 4);
        stream.Until(",3,");
        stream.Stdin.Close();

        Assert.EndsWith(",0,60,130\n", stream.Stdout.ReadToEnd());
        Assert.Contains(" 0 bytes allocated", stream.EndsWith(0));
        Assert.True(Verdict is { DecisionsMatch: true, Starts: 2, MissingSamples: 0, Closed: true, Fault: null });
        using var recording = Recording.Open(_temp["stream/capture.dbscap"]);
        Assert.Equal(8 * RateHz, recording.Channels[0].ReadAll().Count(float.IsFinite));
    }

    [Fact]
    public void A_reader_that_goes_away_is_an_output_fault_with_a_whole_capture()
    {
        using Running stream = Continuous(Unhurried);
        stream.Send(seconds: 4);
        stream.Until(",3,");
        stream.Stdout.Close();
        for (int sent = 0; sent < 3000 && !stream.Process.WaitForExit(20); sent++)
        {
            stream.Send(seconds: 0.04);
        }

        Assert.Contains("Its reader has gone", stream.EndsWith(3));
        Assert.True(Verdict is { DecisionsMatch: true, MissingSamples: 0, Closed: true, Fault: "output" });
        Assert.Contains("\tfault", File.ReadAllText(_temp["stream/events.tsv"]));
    }

    [Theory]
    [InlineData("", "give one source", "--rate 250")]
    [InlineData("", "Pass --rate", "--stdin")]
    [InlineData("", "ended before its first sample", "--stdin --rate 250 --policy off")]
    [InlineData("", "has 3 channels, and the controller reads 1", "--stdin --rate 250 --channels 3")]
    [InlineData("", "no channel 'STN'. Give --channel one of these: 0 (ch0)", "--stdin --rate 250 --channel STN")]
    [InlineData("1.5,2.5\n", "is text", "--stdin --rate 250")]
    [InlineData("", "DBS_LIBLSL is absent.so, which is no file", "--lsl amplifier")]
    public void Bad_input_is_named_and_leaves_no_folder(string line, string expected, string arguments)
    {
        using var stream = new Running([.. arguments.Split(' '), "--out", _temp["stream"]], liblsl: "absent.so");
        stream.Stdin.Write([.. Enumerable.Repeat(line, 20).SelectMany(text => text).Select(character => (byte)character)]);

        Assert.Contains(expected, stream.EndsWith(2));
        Assert.False(Directory.Exists(_temp["stream"]));
    }

    private static string Awaited(Task<string> text) => text.GetAwaiter().GetResult();

    private Running Continuous(params string[] more) =>
        new(["--stdin", "--rate", "250", "--policy", "continuous", .. more, "--out", _temp["stream"]]);

    /// <summary>A <c>dbs stream</c> whose standard streams the test holds.</summary>
    private sealed class Running : IDisposable
    {
        private readonly Random _noise = new(1);
        private readonly Task<string> _stderr;

        public Running(string[] arguments, string? liblsl = null)
        {
            ProcessStartInfo start = Dbs.StartInfo(["stream", .. arguments], feedsInput: true);
            start.Environment["DBS_LIBLSL"] = liblsl ?? Environment.GetEnvironmentVariable("DBS_LIBLSL");
            Process = Process.Start(start)!;
            Stdin = Process.StandardInput.BaseStream;
            _stderr = Process.StandardError.ReadToEndAsync();
        }

        public Process Process { get; }

        public Stream Stdin { get; }

        public StreamReader Stdout => Process.StandardOutput;

        /// <summary>How many <see cref="Until"/> has read.</summary>
        public int Lines { get; private set; }

        public void Send(double seconds)
        {
            try
            {
                Stdin.Write(MemoryMarshal.AsBytes(Signals.Of(seconds, RateHz, _ => 10 * _noise.NextDouble()).AsSpan()));
            }
            catch (IOException)
            {
                // It has ended, and the test says whether it should have.
            }
        }

        public void Until(string text)
        {
            for (Lines++; !(Stdout.ReadLine() ?? throw new InvalidOperationException(_stderr.Result)).Contains(text); Lines++)
            {
                Assert.True(Lines < 3000, $"No command had {text} in two minutes.");
            }
        }

        /// <summary>Closes its input, and gives what it said on standard error.</summary>
        public string EndsWith(int exitCode)
        {
            Stdin.Close();
            Assert.True(Process.WaitForExit(120_000), "It did not end.");
            Assert.True(Process.ExitCode == exitCode, $"Exit code {Process.ExitCode}: {_stderr.Result}");
            return _stderr.Result;
        }

        public void Dispose()
        {
            Process.Kill();
            Process.Dispose();
        }
    }
}
