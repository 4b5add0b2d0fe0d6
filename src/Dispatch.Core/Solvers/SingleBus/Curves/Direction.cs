namespace Dispatch.Core.Solvers.SingleBus.Curves;

/// <summary>Its values serve as signs.</summary>
internal enum Direction
{
    Down = -1,
    Up = 1,
}
