using System.Numerics;
using System.Runtime.CompilerServices;

namespace DbsController.Calibration.Embedding;

/// <summary>
/// The embedding dimension by false nearest neighbours (Kennel, Brown and Abarbanel). Only their distance-ratio test is
/// used: with their second test, 250 noisy samples never reach zero.
/// </summary>
internal static class FalseNeighbours
{
    public const int MostDimension = 10;
    private const double FalseRatio = 10;
    private const double NegligibleShare = 0.01;

    public static int LeastDimension(ReadOnlySpan<float> window, int delay)
    {
        int dimension = 2;
        while (dimension < MostDimension && (dimension + 2) * delay + 16 < window.Length
            && Share(window, dimension, delay) > NegligibleShare)
        {
            dimension++;
        }

        return dimension;
    }

    /// <summary>The share of points whose nearest neighbour flies apart in one more dimension.</summary>
    public static double Share(ReadOnlySpan<float> window, int dimension, int delay)
    {
        int next = dimension * delay, points = window.Length - next, falseOnes = 0;

        // With room for the last vector to run over the end.
        float[] samples = [.. window, .. new float[Vector<float>.Count]];
        double[] squared = new double[samples.Length];
        for (int i = 0; i < points; i++)
        {
            int neighbour = Nearest(samples, i, points, next, delay, squared);
            falseOnes += Math.Abs(window[i + next] - window[neighbour + next]) > FalseRatio * Math.Sqrt(squared[neighbour]) ? 1 : 0;
        }

        return (double)falseOnes / points;
    }

    // Leaves each point's squared distance in `squared`. Optimised at once, or a short calibration would end before it is.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Nearest(float[] samples, int point, int points, int span, int delay, double[] squared)
    {
        for (int j = 0; j < points; j += Vector<float>.Count)
        {
            Vector<double> first = default, second = default;
            for (int lag = 0; lag < span; lag += delay)
            {
                Vector.Widen(new Vector<float>(samples[point + lag]) - new Vector<float>(samples, j + lag), out var low, out var high);
                (first, second) = (first + (low * low), second + (high * high));
            }

            first.CopyTo(squared, j);
            second.CopyTo(squared, j + Vector<double>.Count);
        }

        // Points within a delay of each other are neighbours in time, not in state.
        squared.AsSpan(Math.Max(point - delay, 0)..Math.Min(point + delay + 1, points)).Fill(double.PositiveInfinity);
        (double least, int nearest) = (double.PositiveInfinity, point);
        for (int j = 0; j < points; j++)
        {
            if (squared[j] < least)
            {
                (least, nearest) = (squared[j], j);
            }
        }

        return nearest;
    }
}
