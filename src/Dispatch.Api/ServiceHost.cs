namespace Dispatch.Api;

internal static class ServiceHost
{
    public static async Task<int> RunAsync(string[] args)
    {
        await WebApplication.Create(args).RunAsync();
        return 0;
    }
}
