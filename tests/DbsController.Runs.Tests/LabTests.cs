using System.Globalization;
using DbsController.Firmware.Configuration;
using DbsController.Firmware.Control;
using DbsController.Firmware.Safety;
using DbsController.Hal;
using DbsController.Recordings;
using DbsController.Simulation;

namespace DbsController.Runs.Tests;

public class LabTests
{
    private static readonly Annotation[] Labels = [new(30, 15, "tremor"), new(75, 15, "tremor")];

    private static Channel Lfp(int seed, double amplitude = 3) => Channel.Of($"lfp{seed}", 250, Signals.NoiseWithTremor(100, 250, seed, amplitude));

    [Fact]
    public void A_program_calibrates_two_loops_replays_them_and_gets_the_files_of_dbs_in_any_locale()
    {
        using var temp = new TempFolder();
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;

        CalibrationResult calibrated = Lab.Calibrate(new() { Policy = "fast" }, [Lfp(1), Lfp(2)], new() { Labels = Labels });
        RunResult run = Lab.Replay(calibrated.Configuration, [Lfp(3), Lfp(4, amplitude: 0)], new() { Labels = Labels, Folder = temp.Root });

        Assert.Equal([1, 0], run.Scores.Select(score => score!.Found));
        Assert.Equal(run.Events[0].Count, EventsFile.Read(temp["events.tsv"]).Count);
        Assert.Contains("100.0%", File.ReadAllText(temp["report.html"]));
        Assert.Equal(["lfp3", "lfp4"], ControllerConfiguration.Load(temp["configuration.json"]).Loops.Select(loop => loop.Inputs![0].Name));
        Assert.Same(commas, CultureInfo.CurrentCulture);
    }

    [Fact]
    public void A_simulation_reports_the_raw_signal_as_dbs_does()
    {
        using var temp = new TempFolder();
        Lab.Simulate(new() { Policy = "off" }, seed: 1, new() { DurationS = 20, RateHz = 250 }, new() { Folder = temp.Root });
        Assert.Contains("The raw signal", File.ReadAllText(temp["report.html"]));
    }

    [Fact]
    public void A_comparison_scores_a_policy_as_its_simulation_does()
    {
        RunResult run = Lab.Simulate(new() { Policy = "pi" }, seed: 1, new() { DurationS = 120, RateHz = 500 });
        IReadOnlyList<ComparedPolicy> rows = Lab.CompareOnPatients(new(), ["pi"], patients: 1, new() { DurationS = 120, RateHz = 500 });
        Assert.Equal(["off", "continuous", "pi"], rows.Select(row => row.Name));
        Assert.Equal(run.Scores[0]!.Coverage!.Value, rows[2].Coverage);
        Assert.Contains("choose one of", Assert.Throws<InputException>(() => Lab.CompareOnRecording(new(), ["fsat"], Lfp(1))).Message);
    }

    [Fact]
    public void A_policy_that_hangs_is_a_stall_that_turns_the_output_off()
    {
        using var release = new ManualResetEventSlim();
        var stuck = new Stuck(release);
        var configuration = new ControllerConfiguration().With(new PolicyDefinition<NoSettings> { Name = "stuck", Create = (_, _) => stuck }, new());
        using var source = new ReplaySource(Lfp(1));
        var log = new EventLog();

        RunOutcome outcome = new LoopRunner(configuration, source, stuck) { StallMs = 2000 }.Run([log], default);

        Assert.Equal((FaultKind.Stall, 3f, 0f), (outcome.Fault, stuck.AmplitudesMa[^2], stuck.AmplitudesMa[^1]));
        Assert.Contains(new Annotation(10, 0, "fault"), log.Finish(outcome.Seconds));
        release.Set();
    }

    private sealed class Stuck(ManualResetEventSlim release) : IPolicy, IStimulator
    {
        public List<float> AmplitudesMa { get; } = [];

        public StimulationRequest Decide(in Observation observation) => new(observation.TimeS < 10 || release.Wait(60_000) ? 3 : 0);

        public void Reset()
        {
        }

        public bool TryApply(StimulationCommand command)
        {
            AmplitudesMa.Add(command.AmplitudeMa);
            return true;
        }
    }
}
