module Planner.Tests.Formats.MatpowerTests

open System
open System.Text
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Formats.Fixtures

/// A case with every spelling that MATLAB allows in a table. Statements added to it begin on line 33.
let awkward: string =
    """function mpc = awkward
mpc.version = '2'; mpc.baseMVA = 1e2;
mpc.bus_name = { 'a;b'; '50% ]'; 'it''s'; "{" };
%{
mpc.baseMVA = 1;
%}
mpc.bus = [ % bus type Pd Qd Gs ];
    9000000001, 3, 0, 0, 0;   7 1 1.5E+2 -3 0
    30 1 ... the load follows
       -20 0 0 ;
%   31 1 999 0 0;
    5 4 60 0 0
];
mpc.gen = [
    9000000001 0 0 Inf -Inf 1 100 1 400 10;
    7 0 0 0 0 1 100 0 50 0;
    5 0 0 0 0 1 100 1 70 0;
    30 0 0 0 0 1 100 1 Inf 0;
];
mpc.branch = [
    9000000001 7 0 .1 0 100 0 0 0 0 1 -360 360;
    9000000001 7 0 .1 0 0 0 0 0.5 0 1 0 0;
    7 30 0 -0.5 0 200 0 0 0 0 1 -30 30;
    7 30 0 0.2 0 100 0 0 0 0 0 -30 30;
    7 5 0 0.2 0 100 0 0 0 0 1 -30 30;
];
mpc.gencost = [
    2 0 0 3 0.01 20 5 0;
    2 0 0 2 99 0 0 0;
    2 0 0 2 99 0 0 0;
    1 0 0 2 10 100 60 700;
];
"""

let private loadWith (options: ReadOptions) (text: string) =
    loadFile "grid.m" options (Encoding.UTF8.GetBytes text)

let private load = loadWith null

let private demandAfter (statements: string) =
    (load (awkward + statements)).Case.Loads[0].Demand

[<Tests>]
let tests =
    testList
        "Formats.Matpower"
        [ test "reads the tables as the format defines them" {
              let loaded = load awkward
              let case = loaded.Case

              Expect.sequenceEqual
                  case.Buses
                  [ Bus("9000000001", Label = "a;b")
                    Bus("7", Label = "50% ]")
                    Bus("30", Label = "it's") ]
                  "the buses"

              Expect.sequenceEqual case.Loads [ Load("L7", "7", 150.0); Load("L30", "30", -20.0) ] "the loads"

              Expect.sequenceEqual
                  case.Generators
                  [ Generator("G1", "9000000001", 400.0); Generator("G4", "30", 170.0) ]
                  "the plants"

              Expect.sequenceEqual [ for line in case.Lines -> line.Name ] [ "T1"; "T2"; "T3" ] "the lines"
              Expect.equal case.Lines[0] (Line("T1", "9000000001", "7", 100.0, Reactance = 0.1)) "a plain line"
              Expect.equal case.Lines[1] (Line("T2", "9000000001", "7", infinity, Reactance = 0.05)) "a tap, no rating"
              Expect.equal case.Lines[2].Reactance.Value -0.5 "a negative reactance"
              expectNear case.Lines[2].Capacity (Math.PI / 6.0 / 0.5 * 100.0) "30° over 0.5 per unit"
              expectWarned [ "generator costs"; "MinimumOutputs (1)" ] loaded
              Expect.hasLength (loaded.Warnings |> Seq.filter _.Contains("left out")) 1 "said once"
          }

          test "line endings and the struct's name do not matter" {
              for text in
                  [ awkward.Replace("\n", "\r\n")
                    awkward.Replace("\n", "\r")
                    awkward.Replace("mpc", "s") ] do
                  Expect.equal (load text).Case (load awkward).Case "the case"
          }

          test "a parabola is cut into pieces within the stated error, and a straight line stays whole" {
              let case = (loadWith (ReadOptions(GeneratorCosts = true)) awkward).Case
              let mutable power, cost = 0.0, 0.0

              for piece in case.Generators |> Seq.filter _.Name.StartsWith("G1") do
                  let middle = power + piece.Capacity / 2.0

                  let miss =
                      cost + piece.MarginalCost * piece.Capacity / 2.0
                      - (0.01 * middle * middle + 20.0 * middle)

                  Expect.isTrue (miss >= 0.0 && miss <= 1e-4 * 9600.0) $"the error of {miss}"
                  power <- power + piece.Capacity
                  cost <- cost + piece.Capacity * piece.MarginalCost

              expectNear power 400.0 "the size"
              expectNear cost 9600.0 "the cost at full output"
              Expect.equal (Seq.last case.Generators) (Generator("G4", "30", 170.0, MarginalCost = 12.0)) "the line"
          }

          test "what must run bears the cost of running at all" {
              let case =
                  (loadWith (ReadOptions(GeneratorCosts = true, MinimumOutputs = true)) awkward).Case

              Expect.equal
                  case.Generators[0]
                  (Generator("G1", "9000000001", 10.0, Minimum = 1.0, MarginalCost = 20.6))
                  "1 + 200 + 5 over 10 MW"
          }

          test "an angle limit is on the angle with the shift in it, and RATE_B is the emergency rating" {
              let line =
                  (load (
                      awkward
                      + "mpc.branch = [7 30 0 0.1 0 100 120 0 0 1 1 -2 30; 7 30 0 0.1 0 100 120 0 0 0 1 0 0];"
                  ))
                      .Case.Lines

              expectNear (line[0].Capacity * line[0].ReverseShare) (3.0 * Math.PI / 0.18) "3° in reverse"

              Expect.equal
                  (line[0].Capacity, line[0].Shift, line[0].EmergencyCapacity)
                  (100.0, Nullable 1.0, Nullable())
                  "held by its angle"

              Expect.equal line[1].EmergencyCapacity (Nullable 120.0) "the other"
          }

          test "a case of version 1 returns its tables one by one, and has no angle limits" {
              let text =
                  "function [baseMVA, bus, gen, branch] = old\nbaseMVA = 100;\nbus = [1 3 0; 2 1 50];\n"
                  + "gen = [1 0 0 0 0 1 100 1 80 0];\nbranch = [1 2 0 0.1 0 70 0 0 0 0 1 50 3 -50 -2];"

              Expect.equal
                  (load text).Case
                  (Case(
                      [ Generator("G1", "1", 80.0) ],
                      [ Load("L2", "2", 50.0) ],
                      [ Line("T1", "1", "2", 70.0, Reactance = 0.1) ]
                  ))
                  "the case"
          }

          test "a tie holds its buses at one angle" {
              // Beside two lines in series, the tie takes all 150 MW.
              let text =
                  awkward
                  + "mpc.branch = [9000000001 7 0 0 0 0 0 0 0 0 1; 9000000001 30 0 0.1 0 0 0 0 0 0 1; 30 7 0 0.1 0 0 0 0 0 0 1]; mpc.bus(3, 3) = 0; mpc.gen(4, 8) = 0;"

              let plan = Planning.Solve((load text).Case, SolveOptions(Physics = Physics.DC))
              Expect.floatClose { absolute = 1e-3; relative = 0.0 } plan.Operations[0].Flows[0].Value 150.0 "the flow"
          }

          test "reads candidates by their column names" {
              let names = "%column_names% construction_cost f_bus t_bus br_x rate_a br_status\n"

              let case =
                  (load $"{awkward}{names}mpc.ne_branch = [ 42 7 30 0.3 80 1; 9 7 30 0.3 80 0 ];").Case

              Expect.equal (lineNamed "N1" case) (Line("N1", "7", "30", 80.0, Circuits = 0, Reactance = 0.3)) "the line"
              Expect.sequenceEqual case.Steps [ StepRow("N1", 80.0, 42.0) ] "the steps"
          }

          test "DC lines are links with their limits each way" {
              let rows =
                  [ for least, most in [ -50, 50; 10, 60; -20, 70 ] -> $"7 30 1 0 0 0 0 1 1 {least} {most}" ]

              let case = (load (awkward + "mpc.dcline = [" + String.concat ";" rows + "];")).Case

              Expect.sequenceEqual
                  (Seq.skip 3 case.Lines)
                  [ Line("DC1", "7", "30", 50.0)
                    Line("DC2", "7", "30", 50.0, OneWay = true)
                    Line("DC3", "7", "30", 70.0, OneWay = true)
                    Line("DC3 reverse", "30", "7", 20.0, OneWay = true) ]
                  "the links"

              Expect.sequenceEqual
                  (Seq.skip 2 case.Loads)
                  [ Load("DC2 sent", "7", 10.0); Load("DC2 received", "30", -10.0) ]
                  "the least flow"
          }

          for statements, demand in
              [ "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;", 0.15
                "[PQ, PV, REF, NONE, BUS_I, ...\n BUS_TYPE, PD] = idx_bus;\nmpc.bus(:, 3:4) = 2 .* mpc.bus(:, 3:4)",
                300.0
                "define_constants; k = -2^2 + 7; mpc.bus(end - 2, PD) = mpc.bus(2, PD) * k", 450.0
                "pf = 0.8; mpc.bus(:, PD) = mpc.bus(:, PD) * sin(acos(pf));", 90.0
                "mpc.bus(2, [3 4]) = [10 - 3 -1];", 7.0
                "b = mpc.bus; b(2, 3) = 1;", 150.0
                "fixed = 0;\nif fixed\n for k = 1:2\n x(k) = f(k);\n end\nelse\n mpc.bus(2, 3) = 8;\nend", 8.0
                "mpc.areas = unknown(1); return\nmpc.bus(2, 3) = 1;", 150.0 ] do
              test $"applies {statements.ReplaceLineEndings(' '.ToString())}" {
                  expectNear (demandAfter statements) demand "the demand"
              }

          test "converts ohms to per unit as distribution cases do" {
              let statements =
                  "Vbase = 10 * 1e3; Sbase = mpc.baseMVA * 1e6;\nmpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / Sbase / 4);"

              expectNear (load (awkward + statements)).Case.Lines[0].Reactance.Value 0.4 "the reactance"
          }

          for statement in
              [ "mpc = scale_load(2, mpc);"
                "for k = 1:2"
                "mpc.bus(mpc.bus(:, 3) > 0, 3) = 1;"
                "mpc.bus(2, :) = [];"
                "mpc.bus(9, 3) = 1;"
                "mpc.bus(:, 3) /= 1000;"
                "k = rand(1); mpc.bus(:, 3) = k;"
                "k = 2; k(3) = 1; mpc.bus(:, 3) = k;"
                "mpc.('bus')(2, 3) = 1;"
                "adjust_loads"
                "eval('mpc.bus(2, 3) = 1')"
                "mpc.bus = ones(1e9, 1e9);"
                "mpc.baseMVA = " + String('(', 9999) + "1" + String(')', 9999) ] do
              test $"refuses {statement[..40]} with its line" {
                  expectRefused [ "grid.m, line 33"; "cannot be applied" ] (fun () -> demandAfter statement)
              }

          for name, before, after, parts in
              [ "a short row", "5 4 60 0 0", "5 4 60 0", [ "line 12"; "4 values" ]
                "an unknown bus", "7 30 0 -0.5", "7 33 0 -0.5", [ "line 23, column T_BUS"; "'33'" ]
                "a repeated bus", "30 1 ...", "7 1 ...", [ "line 9"; "duplicate" ]
                "NaN", "1.5E+2", "NaN", [ "line 8, column PD" ]
                "a missing table", "mpc.gen =", "mpc.gens =", [ "mpc.gen is missing" ]
                "version 3", "'2'", "'3'", [ "line 2"; "version" ]
                "a file cut short", "700;\n];", "700;", [ "line 27"; "never closed" ] ] do
              test $"refuses {name}" { expectRefused parts (fun () -> load (awkward.Replace(before, after))) } ]
