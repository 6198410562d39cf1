using DbsController.Firmware.Configuration;
using DbsController.Firmware.Control;
using DbsController.Runs.Comparison;
using DbsController.Simulation.Patient;

namespace DbsController.Bench.Control;

/// <summary>
/// Gives every policy the same search, on hard patients that no published figure uses: settings drawn at random, then twice more
/// about the best so far. It prints the points of each <see cref="PolicyCurve"/>. Its arguments, if any, name the policies.
/// </summary>
[Bench("tune", "The settings along each policy's curve of relief against energy")]
internal static class TuneReport
{
    private const int FirstSeed = 1000, Patients = 20, Draws = 18;

    // What a unit of energy is worth in relief. Each price picks one point of a curve.
    private static readonly double[] Prices = [3, 1.8, 1.1, 0.7, 0.45, 0.25];
    private static readonly double[] Spreads = [0.18, 0.1];

    private static readonly Knob Amplitude = new(PolicyCurve.Amplitude, 0.55, 1), HighAmplitude = Amplitude with { Least = 0.8 };
    private static readonly Knob[] Single = [Amplitude, new("threshold_uv*", 0.5, 1.4), new("onset_s", 0, 0.6), new("stop_s", 0, 5), new("blanking_s", 0, 0.6)];
    private static readonly Knob[] Dual =
        [new("lower_uv*", 0.6, 1), new("upper_uv*", 1, 1.5), new("onset_s", 0, 1.2), new("rise_s", 0.2, 4), new("fall_s", 0.5, 30), new("floor", 0, 0.6), Amplitude];

    private static readonly Knob[] Pi = [HighAmplitude, new("set_point_uv*", 0.6, 1.3), new("proportional_gain", 0.5, 4), new("integral_gain_per_s", 0.05, 0.8)];

    private static readonly Dictionary<string, Knob[]> Knobs = new()
    {
        ["titrate"] = [HighAmplitude, new("stir_s", 0.05, 0.35), new("tolerance", 1, 2.2), new("gain", 1.5, 5), new("ease_s", 8, 25)],
        ["pi"] = Pi,
        ["fast"] = [Amplitude, new("start_score", 0.2, 0.5), new("stop_score", -0.1, 0.2), new("onset_s*", 0, 1), new("hold_s", 0, 30), new("blanking_s", 0, 0.6)],
        ["single-threshold"] = Single,
        ["dual-threshold"] = Dual,
        ["paper"] = [Amplitude, new("start_sigmas", 0, 2.5)],
        ["pi-beta"] = Pi,
        ["single-threshold-beta"] = Single,
        ["dual-threshold-beta"] = Dual,
        ["burst"] = [Amplitude, new("threshold_percentile", 55, 97), new("hysteresis", 0, 0.6), new("shortest_burst_s", 0, 0.3), new("shortest_on_s", 0, 1.5)],
    };

    public static void Run(string[] policies)
    {
        if (policies.Except(Knobs.Keys).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"{unknown} has nothing to tune. Choose among {string.Join(", ", Knobs.Keys)}.");
        }

        Markdown.Header("Policy", "Keys", "Values", "Energy", "Relief");
        foreach (string policy in policies.Length > 0 ? policies : [.. Knobs.Keys])
        {
            Knob[] knobs = Knobs[policy];
            var random = new Random(1);
            double[] Draw(Func<Knob, int, double> value) =>
                [.. knobs.Select((knob, i) => Math.Round(Math.Clamp(value(knob, i), knob.Least, knob.Most), 2))];

            List<Tried> tried = Try(policy, Enumerable.Range(0, Draws).Select(
                _ => Draw((knob, _) => double.Lerp(knob.Least, knob.Most, random.NextDouble()))));
            foreach (double spread in Spreads)
            {
                Tried[] best = Best(tried);
                tried.AddRange(Try(policy, Enumerable.Range(0, Draws).Select(draw => Draw((knob, i) =>
                    best[draw % best.Length].Values[i] + MathNet.Numerics.Distributions.Normal.Sample(random, 0, spread * (knob.Most - knob.Least))))));
            }

            foreach (Tried point in Best(tried).Distinct())
            {
                Markdown.Row(
                    policy, string.Join(", ", knobs.Select(knob => knob.Key)), string.Join(", ", point.Values), $"{point.Energy:0.0%}", $"{point.Relief:0.0%}");
            }
        }
    }

    private static Tried[] Best(List<Tried> tried) => Array.ConvertAll(Prices, price => tried.MaxBy(point => point.Relief - (price * point.Energy))!);

    // A policy that follows beta is tuned for slowness, which is what it is for.
    private static List<Tried> Try(string policy, IEnumerable<double[]> draws)
    {
        bool followsBeta = policy is "burst" || policy.EndsWith("-beta", StringComparison.Ordinal);
        var basis = new ControllerConfiguration { NotchTremorBand = true };
        var curve = new PolicyCurve([.. Knobs[policy].Select(knob => knob.Key)], [.. draws]);
        Variant[] variants = [.. CurvePoints.Along(policy, curve, basis)];
        var trials = new CohortTrials(basis, KeepEmbedding: basis.Registry.Find(policy)!.IgnoresMeasures, new() { Model = PatientModel.Hard }, FirstSeed, Patients);
        IReadOnlyList<CurvePoint> points = trials.Run(variants, _ => { }, default).Curves.Single().Points;
        return [.. variants.Zip(curve.Points, (variant, values) =>
        {
            CurvePoint point = points.First(each => each.Settings == string.Join("; ", variant.Settings));
            return new Tried(values, point.Energy, (followsBeta ? point.SlownessRelief : point.ReliefKept)!.Value);
        })];
    }

    private sealed record Knob(string Key, double Least, double Most);

    private sealed record Tried(double[] Values, double Energy, double Relief);
}
