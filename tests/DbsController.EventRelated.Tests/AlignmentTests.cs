using DbsController.EventRelated.Alignment;
using DbsController.EventRelated.Tests.Synthetic;

namespace DbsController.EventRelated.Tests;

public class AlignmentTests
{
    [Fact]
    public void The_Vasicek_estimator_agrees_with_SciPy()
    {
        foreach ((double[] sample, double entropy) in SciPy.Expected.Samples.Zip(SciPy.Expected.Entropies))
        {
            Assert.Equal(
                entropy, Vasicek.Entropy([.. sample.Order()], Vasicek.Window(sample.Length), floor: 0, new double[sample.Length]), 1e-12);
        }
    }

    [Fact]
    public void The_gradient_equals_the_numerical_one()
    {
        const double Step = 1e-7;
        var objective = new EntropyObjective(PlantedTrials.Of(PlantedTrials.Burst, 6, 2, 0.2, seed: 1).Trials, maxShift: 5);
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(0, 6).Select(_ => random.NextDouble() - 0.5)];
        Transforms at = new(Draw(), Draw(), Draw()), zero = Transforms.Zero(6), gradient = objective.Gradient(objective.At(at));
        Transforms[] directions = [zero with { Level = Draw() }, zero with { LogGain = Draw() }, zero with { Shift = Draw() }];
        foreach (Transforms direction in directions)
        {
            double numerical = (objective.At(at.Plus(Step, direction)).Value - objective.At(at.Plus(-Step, direction)).Value) / (2 * Step);
            Assert.Equal(1, gradient.Dot(direction) / numerical, 1e-4);
        }
    }

    [Theory]
    [InlineData(false, 40, 6, 0.3, 0)]
    [InlineData(false, 12, 6, 0.15, 0)]
    [InlineData(false, 40, 8, 0.2, 0.9)]
    [InlineData(true, 40, 12, 0.3, 0)]
    public void Planted_shifts_are_recovered_and_the_error_is_halved(bool burst, int count, double shiftSd, double noiseSd, double memory)
    {
        var planted = PlantedTrials.Of(burst ? PlantedTrials.Burst : PlantedTrials.PeakAndTrough, count, shiftSd, noiseSd, seed: 2, memory);
        JointAlignment found = CheckedAlignment.Of(planted.Trials, new()).Alignment;
        Assert.InRange(planted.CorrelationOf(fit => fit.ShiftSamples, found), 0.95, 1);
        Assert.InRange(planted.ErrorRatio(found.Canonical), 0, 0.5);

        // Before any smoothing, it comes near to what the true parameters give.
        double Unsmoothed(TrialFit[] fits) => planted.ErrorRatio(JointAlignment.AlignedAverage(planted.Trials, fits));
        Assert.InRange(Unsmoothed(found.Fits), 0, Unsmoothed(planted.Truth) + 0.1);
        Assert.True(found.Converged);
        Assert.All(found.Objective.Zip(found.Objective.Skip(1)), step => Assert.True(step.Second < step.First));
    }

    [Fact]
    public void Descent_alone_recovers_small_shifts()
    {
        var planted = PlantedTrials.Of(PlantedTrials.PeakAndTrough, 30, 3, 0.02, seed: 3);
        var found = JointAlignment.Of(planted.Trials, new(DescentOnly: true));
        Assert.InRange(planted.CorrelationOf(fit => fit.ShiftSamples, found), 0.95, 1);
        Assert.InRange(planted.CorrelationOf(fit => fit.Gain, found), 0.95, 1);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-13, 0)]
    [InlineData(40, 5e4)]
    public void Each_parameter_has_its_planted_value_in_any_unit(double unit, double level)
    {
        var planted = PlantedTrials.Of(PlantedTrials.PeakAndTrough, 15, 5, 0.002, seed: 4);
        var found = JointAlignment.Of([.. planted.Trials.Select(trial => trial.Select(value => unit * value).ToArray()).Select(
            (trial, i) => trial.Select(value => value + (level * (i - 7))).ToArray())], new());
        for (int i = 0; i < 15; i++)
        {
            Assert.Equal(planted.Truth[i].ShiftSamples, found.Fits[i].ShiftSamples, 0.05);
            Assert.Equal(planted.Truth[i].Gain, found.Fits[i].Gain, 0.01);
            Assert.Equal(planted.Truth[i].Offset, (found.Fits[i].Offset - (level * (i - 7))) / unit, 0.01);
        }

        Assert.All(planted.Response.Zip(found.Canonical), pair => Assert.Equal(pair.First, pair.Second / unit, 0.01));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2.5)]
    public void Shifts_keep_their_limit_and_a_mean_of_zero(double limit)
    {
        TrialFit[] fits = JointAlignment.Of(PlantedTrials.Of(PlantedTrials.PeakAndTrough, 12, 8, 0.1, seed: 5).Trials, new(limit)).Fits;
        Assert.Equal(limit, fits.Max(fit => Math.Abs(fit.ShiftSamples)), 1e-9);
        Assert.Equal(0, fits.Sum(fit => fit.ShiftSamples), 1e-9);
    }

    [Fact]
    public void Identical_trials_are_left_as_they_are()
    {
        double[] response = PlantedTrials.Of(PlantedTrials.Burst, 3, 0, 0, seed: 1).Response;
        var found = JointAlignment.Of([response, response, response], new());
        Assert.All(found.Fits, fit => Assert.Equal(0, Math.Abs(fit.Offset) + Math.Abs(fit.Gain - 1) + Math.Abs(fit.ShiftSamples), 1e-6));
    }

    [Fact]
    public void A_spike_one_sample_wide_is_not_smoothed_away()
    {
        var planted = PlantedTrials.Of(t => Math.Exp(-Math.Pow(t - 90, 2)), 20, 4, 0.03, seed: 6);
        Assert.InRange(JointAlignment.Of(planted.Trials, new()).Canonical.Max(), 0.85, 1.1);
    }

    [Theory]
    [InlineData(0, 0.9, 8)]
    [InlineData(0, 0.9, 16)]
    [InlineData(0.5, 0.9, 8)]
    [InlineData(0.5, 0.9, 2)]
    [InlineData(0.5, 0, 8)]
    public void Noise_around_a_response_without_jitter_is_not_lined_up(double height, double memory, int seed)
    {
        double[][] trials = PlantedTrials.Of(t => height * PlantedTrials.PeakAndTrough(t), 30, 0, 0.6, seed, memory).Trials;
        Assert.Contains(JointAlignment.Of(trials, new()).Fits, fit => Math.Abs(fit.ShiftSamples) > 3);
        Assert.All(CheckedAlignment.Of(trials, new()).Alignment.Fits, fit => Assert.Equal(0, fit.ShiftSamples));
    }

    [Fact]
    public void Gains_are_fitted_where_only_they_differ()
    {
        var planted = PlantedTrials.Of(PlantedTrials.PeakAndTrough, 16, 0, 0.05, seed: 9);
        Assert.InRange(planted.CorrelationOf(fit => fit.Gain, CheckedAlignment.Of(planted.Trials, new()).Alignment), 0.95, 1);
    }

    [Fact]
    public void The_cosine_transform_equals_its_definition()
    {
        double[] waveform = [.. Enumerable.Range(0, 20).Select(t => Math.Sin(t * t))];
        IEnumerable<double> expected = waveform.Select((_, k) =>
            waveform.Select((value, t) => value * Math.Cos(Math.PI * k * (t + 0.5) / 20)).Sum() * Math.Sqrt(2.0 / 20));
        Assert.Equal(expected, new MirroredSpectrum(waveform).Cosines(), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void A_real_P300_keeps_its_place()
    {
        Epochs epochs = Epochs.ReadArray(Repository.SharedData("eeg-epochs/epochs.npy")) with { RateHz = 128, StartS = -1 };
        var aligned = AlignedEpochs.Of(epochs, new());
        Assert.Equal(0.39, aligned.PeakS(aligned.Average)!.Value, 0.01);
        Assert.Equal(0.39, aligned.PeakS(aligned.Alignment.Canonical)!.Value, 0.05);
        Assert.DoesNotContain(aligned.Epochs.Cautions, text => text.Contains("too small"));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(3, false)]
    public void Aligning_noise_draws_a_warning(double height, bool warned)
    {
        double[][] trials = PlantedTrials.Of(t => height * PlantedTrials.Burst(t), 30, 5, 0.3, seed: 7, noiseMemory: 0.8).Trials;
        var epochs = new Epochs("x.npy", ["ch0"], PlantedTrials.Samples, [.. trials.Select((trial, number) => new Trial(number, [trial]))]);
        Assert.Equal(warned, AlignedEpochs.Of(epochs, new()).Epochs.Cautions.Any(text => text.Contains("lined up noise")));
    }
}
