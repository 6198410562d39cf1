using DbsController.Firmware.Configuration;
using DbsController.Firmware.Control;
using DbsController.Recordings;
using DbsController.Runs.Comparison;
using DbsController.Runs.Virtual;
using DbsController.Simulation.Patient;

namespace DbsController.Runs.Tests;

public class ClosedLoopTests
{
    private static readonly VirtualPatientOptions At250Hz = new() { RateHz = 250, DurationS = 300 };
    private static readonly Lazy<ControllerConfiguration> Calibrated = new(() => Calibrate(1000, [.. PolicyRegistry.BuiltIn.Names]));

    public static TheoryData<string> Policies => [.. PolicyRegistry.BuiltIn.Names];

    private static ControllerConfiguration Calibrate(int seed, params string[] policies) =>
        PatientCalibration.Complete(new() { Policy = "fast" }, policies, seed, At250Hz, keepEmbedding: true, default);

    private static IReadOnlyList<Annotation> Events(ControllerConfiguration configuration, VirtualPatient patient) =>
        new LoopRunner(configuration, patient, patient).RunInline(default).Events;

    [Theory]
    [MemberData(nameof(Policies))]
    public void An_hour_of_any_policy_allocates_nothing_on_the_loop_thread(string policy)
    {
        var patient = new VirtualPatient(1000, At250Hz with { DurationS = 3600 });
        RunOutcome outcome = new LoopRunner(Calibrated.Value with { Policy = policy }, patient, patient).Run([], default);
        Assert.Equal((3600, 0), (outcome.Seconds, outcome.AllocatedBytes));
        Assert.Equal(policy != "off", patient.EnergyUj > 0);
    }

    // The run on a single thread also leaves out the recurrence measures of a policy that says it ignores them.
    [Theory]
    [MemberData(nameof(Policies))]
    public void A_run_on_two_threads_decides_as_one_on_a_single_thread(string policy)
    {
        ControllerConfiguration configuration = Calibrated.Value with { Policy = policy };
        VirtualPatient patient = new(1000, At250Hz), twin = new(1000, At250Hz);
        var log = new EventLog();
        IReadOnlyList<Annotation> events = log.Finish(new LoopRunner(configuration, patient, patient).Run([log], default).Seconds);
        Assert.Equal(Events(configuration, twin), events);
        Assert.Equal(twin.EnergyUj, patient.EnergyUj);
    }

    // At 250 Hz a strong harmonic folds into the band, and its size changes with every step of the current.
    [Theory]
    [InlineData(250)]
    [InlineData(1000)]
    public void Titrate_keeps_about_the_relief_of_fast_for_less_energy_and_less_idle_stimulation(double rateHz)
    {
        IReadOnlyList<ComparisonRow> rows = new CohortTrials(new(), KeepEmbedding: true, new() { RateHz = rateHz }, 1000, 4)
            .Run(Sweep.Variants(["fast", "titrate"], []), _ => { }, default).Rows;
        (ComparisonRow fast, ComparisonRow titrate) = (rows[2], rows[3]);
        Assert.InRange(titrate.ReliefKept!.Value, fast.ReliefKept!.Value - 0.03, 1);
        Assert.InRange(titrate.Energy!.Value, 0, 0.7 * fast.Energy!.Value);
        Assert.InRange(titrate.IdleOn!.Value, 0, 0.7 * fast.IdleOn!.Value);
    }

    [Fact]
    public void Every_point_of_every_curve_is_a_valid_configuration() => Assert.All(
        CurvePoints.For(Sweep.Variants([], []), Calibrated.Value),
        point => Assert.False(Setting.Apply(Calibrated.Value with { Policy = point.Policy }, point.Settings).NeedsCalibration(point.Policy)));

    // Both patients tremble near 5 Hz, and 260 Hz folds onto the harmonic of that.
    [Theory]
    [InlineData(1000)]
    [InlineData(1001)]
    public void Folded_stimulation_artefact_does_not_keep_stimulation_on(int seed)
    {
        ControllerConfiguration configuration = Calibrate(seed, "fast");
        configuration.Policies.Fast!.HoldS = 0;
        double MedianBurstS(bool artefact)
        {
            var patient = new VirtualPatient(seed, At250Hz with { DurationS = 1800, StimulationArtefact = artefact });
            double[] lengthsS = [.. Events(configuration, patient).Select(burst => burst.DurationS).Order()];
            return lengthsS[lengthsS.Length / 2];
        }

        Assert.Equal(MedianBurstS(artefact: false), MedianBurstS(artefact: true), 1.0);
    }

    [Fact]
    public void A_policy_is_calibrated_alike_whichever_others_run_beside_it()
    {
        string Fast(params string[] policies)
        {
            ControllerConfiguration configuration = PatientCalibration.Complete(new(), policies, 1, At250Hz, keepEmbedding: false, default);
            return (configuration with { Policies = new() { Fast = configuration.Policies.Fast } }).ToJson();
        }

        Assert.Equal(Fast("paper", "fast"), Fast("fast"));
    }

    [Fact]
    public void A_comparison_is_reproducible_and_the_hold_breaks_the_cycle_of_relapses()
    {
        IReadOnlyList<ComparisonRow> Compare() =>
            new CohortTrials(new(), KeepEmbedding: true, At250Hz, 1002, 3)
                .Run(Sweep.Variants([], ["policies.fast.hold_s=0,40"]), _ => { }, default).Rows;
        IReadOnlyList<ComparisonRow> rows = Compare();
        Assert.Equal(ComparisonReport.Csv(rows), ComparisonReport.Csv(Compare()));
        Assert.Equal(["off", "continuous", "fast, hold_s 0", "fast, hold_s 40"], rows.Select(row => row.Name));
        Assert.Equal((0, 0, 1, 1), (rows[0].ReliefKept!.Value, rows[0].Energy!.Value, rows[1].ReliefKept!.Value, rows[1].Energy!.Value));
        Assert.True(rows[3].ReliefKept!.Value > rows[2].ReliefKept!.Value + 0.1);
        Assert.InRange(rows[3].Energy!.Value, rows[3].Energy!.Low!.Value, rows[3].Energy!.High!.Value);
    }
}
