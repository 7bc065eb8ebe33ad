/// Starts headless Chromium, which can reach this computer only.
module Planner.Notebooks.Chromium

open System
open System.IO
open System.Threading.Tasks
open PuppeteerSharp

let absent = "Chromium is not on the PATH, and PLANNER_CHROMIUM does not name it"

/// PLANNER_CHROMIUM, or the first Chromium on the PATH.
let find () : string option =
    Environment.GetEnvironmentVariable "PLANNER_CHROMIUM"
    :: Dotnet.onPath [ "chromium"; "chromium-browser"; "google-chrome"; "chrome.exe" ]
    |> List.tryFind File.Exists

let wait (work: Task<'T>) : 'T = work.GetAwaiter().GetResult()

let launch (executable: string) : IBrowser =
    // The sandbox cannot start under root, which is how containers run.
    let arguments =
        [| "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\""
           if Environment.IsPrivilegedProcess then
               "--no-sandbox" |]

    wait (Puppeteer.LaunchAsync(LaunchOptions(ExecutablePath = executable, Args = arguments, Timeout = 120_000)))
