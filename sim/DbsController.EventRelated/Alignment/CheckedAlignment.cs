using MathNet.Numerics.Statistics;

namespace DbsController.EventRelated.Alignment;

/// <summary>How much better than the plain average an alignment predicts trials that it did not fit, in nats a trial.</summary>
internal sealed record HeldOutScore(double MaxShiftSamples, double Nats, double StandardError, int Trials)
{
    // The trials of a fold share one fitted model, whose luck the standard error misses. In slow noise it is worth about this, in all.
    private const double SharedLuckNats = 10;

    /// <summary>By three standard errors, since several limits are tried on the same trials.</summary>
    public bool Helps => Nats > (3 * StandardError) + (SharedLuckNats / Trials);

    public static HeldOutScore Of(double maxShiftSamples, double[] logLikelihoods, double[] rival)
    {
        double[] advantages = Waveforms.Difference(logLikelihoods, rival);
        return new(maxShiftSamples, advantages.Mean(), advantages.StandardDeviation() / Math.Sqrt(advantages.Length), advantages.Length);
    }
}

/// <summary>
/// An alignment that is only as free as held-out trials justify. Shifts always make the trials that they were fitted to more
/// alike, noise or not. So ever smaller limits on the shifts are tried, then gains alone, and last the plain average.
/// </summary>
/// <param name="Alignment">Of all the trials, within the limit that was chosen.</param>
/// <param name="Scores">From the largest limit down to 0, which is gains alone. Empty if nothing was judged.</param>
internal sealed record CheckedAlignment(JointAlignment Alignment, IReadOnlyList<HeldOutScore> Scores)
{
    private const int MostTrialsJudged = 120, FewestForHalves = 12;

    /// <summary>Aligned trials that agree this well hold too little noise to be misled by. A handful could not show it otherwise.</summary>
    private const double BeyondDoubt = 0.98;

    private static readonly double[] GainSds = [0, 0.15, 0.3, 0.6];

    /// <summary>Neither shifts nor gains helped, and the response is the plain average.</summary>
    public bool IsPlain => Scores.Count > 0 && !Scores.Any(score => score.Helps);

    public static CheckedAlignment Of(
        double[][] trials, AlignmentOptions options, Action<double>? progress = null, CancellationToken cancel = default)
    {
        if (options.DescentOnly || options.Unchecked)
        {
            return new(JointAlignment.Of(trials, options, progress, cancel), []);
        }

        if (trials.Length < FewestForHalves && JointAlignment.Of(trials, options, null, cancel) is { SharedVariance: > BeyondDoubt } clear)
        {
            return new(clear, []);
        }

        double[] limits = [.. Limits(options.LimitFor(trials[0].Length), options.Halvings)];
        double[][] judged = Waveforms.EvenSample(trials, MostTrialsJudged);
        int[] bins = TrialModel.BinsOf(judged);
        double[][][] byLimit = [.. limits.Select((limit, i) =>
        {
            progress?.Invoke((double)i / (limits.Length + 1));
            return HeldOut(judged, limit, bins, cancel);
        })];

        // Shifts must beat the unshifted average with its best gains, or they could win by standing in for gains.
        double[][] best = [.. byLimit.Select(byGain => byGain.MaxBy(Enumerable.Sum)!)];
        HeldOutScore[] scores = [.. limits.Select((limit, i) => HeldOutScore.Of(limit, best[i], limit > 0 ? best[^1] : byLimit[^1][0]))];
        int[] helping = [.. Enumerable.Range(0, limits.Length).Where(i => scores[i].Helps)];
        if (helping.Length == 0)
        {
            return new(JointAlignment.Plain(trials), scores);
        }

        // The widest limit that is not clearly worse than the best, since a narrower one clips the latest trials.
        double[] winner = helping.Select(i => best[i]).MaxBy(Enumerable.Sum)!;
        int chosen = helping.First(i => HeldOutScore.Of(limits[i], winner, best[i]) is var lead && lead.Nats <= 2 * lead.StandardError);
        void Last(double done) => progress?.Invoke((limits.Length + done) / (limits.Length + 1));
        return new(JointAlignment.Of(trials, options with { MaxShiftSamples = limits[chosen] }, Last, cancel), scores);
    }

    /// <summary>Halves the limit while it is a sample or more; then 0.</summary>
    private static IEnumerable<double> Limits(double widest, int halvings) => Enumerable.Range(0, halvings + 1)
        .Select(times => widest / (1 << times)).Where(limit => limit >= Math.Min(1, widest) && limit > 0).Append(0);

    /// <summary>For each SD of the gain, each trial's log likelihood under a model of the other half, or of all others if few.</summary>
    private static double[][] HeldOut(double[][] trials, double limit, int[] bins, CancellationToken cancel)
    {
        int folds = trials.Length < FewestForHalves ? trials.Length : 2;
        double[][] byTrial = new double[trials.Length][];
        Parallel.For(0, folds, new ParallelOptions { CancellationToken = cancel }, fold =>
        {
            double[][] others = [.. trials.Where((_, i) => i % folds != fold)];
            TrialFit[] fits = limit > 0 ? JointAlignment.Of(others, new(limit), null, cancel).Fits : JointAlignment.Unmoved(others);
            var model = new TrialModel(others, fits, bins);
            for (int i = fold; i < trials.Length; i += folds)
            {
                byTrial[i] = model.LogLikelihoods(trials[i], GainSds);
            }
        });
        return [.. GainSds.Select((_, gain) => byTrial.Select(row => row[gain]).ToArray())];
    }
}
