return await Dispatch.Api.ServiceHost.RunAsync(args);
