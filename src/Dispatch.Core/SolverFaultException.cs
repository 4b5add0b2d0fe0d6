namespace Dispatch.Core;

/// <summary>A solver's answer did not stand up to the checker, so none is given. The message holds no offers and is safe to log.</summary>
public sealed class SolverFaultException(string message) : Exception(message);
