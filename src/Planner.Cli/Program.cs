Console.Error.WriteLine("planner has no commands yet.");
return 2;
