using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DbsController.Firmware.Signal;

/// <summary>
/// Sums that round alike on every processor, so that a board's capture replays exactly on a PC: sixteen running
/// sums, combined in one order, and no fused multiply-add.
/// </summary>
internal static class FixedOrder
{
    private const int Lanes = 16;

    /// <summary>The next length that fills whole vectors: by default, those of <see cref="Dot"/>.</summary>
    public static int Padded(int length, int lanes = Lanes) => (length + lanes - 1) / lanes * lanes;

    // Optimised from the first call, or the runtime would spend its first second on unoptimised vectors.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        right = right[..left.Length];
        ref float x = ref MemoryMarshal.GetReference(left);
        ref float y = ref MemoryMarshal.GetReference(right);
        nuint whole = (nuint)left.Length / Lanes * Lanes;
        Vector128<float> lanes = Vector256.IsHardwareAccelerated ? InTwoVectors(ref x, ref y, whole) : InFourVectors(ref x, ref y, whole);
        float sum = lanes[0] + lanes[1] + (lanes[2] + lanes[3]);
        for (int rest = (int)whole; rest < left.Length; rest++)
        {
            sum += left[rest] * right[rest];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> InFourVectors(ref float x, ref float y, nuint length)
    {
        Vector128<float> a = default, b = default, c = default, d = default;
        for (nuint i = 0; i < length; i += Lanes)
        {
            a += Vector128.LoadUnsafe(ref x, i) * Vector128.LoadUnsafe(ref y, i);
            b += Vector128.LoadUnsafe(ref x, i + 4) * Vector128.LoadUnsafe(ref y, i + 4);
            c += Vector128.LoadUnsafe(ref x, i + 8) * Vector128.LoadUnsafe(ref y, i + 8);
            d += Vector128.LoadUnsafe(ref x, i + 12) * Vector128.LoadUnsafe(ref y, i + 12);
        }

        return a + b + (c + d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> InTwoVectors(ref float x, ref float y, nuint length)
    {
        Vector256<float> ab = default, cd = default;
        for (nuint i = 0; i < length; i += Lanes)
        {
            ab += Vector256.LoadUnsafe(ref x, i) * Vector256.LoadUnsafe(ref y, i);
            cd += Vector256.LoadUnsafe(ref x, i + 8) * Vector256.LoadUnsafe(ref y, i + 8);
        }

        return ab.GetLower() + ab.GetUpper() + (cd.GetLower() + cd.GetUpper());
    }
}
