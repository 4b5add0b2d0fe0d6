return await Dispatch.Api.Cli.CommandLine.RunAsync(args, Dispatch.Api.Cli.Terminal.OfProcess());
