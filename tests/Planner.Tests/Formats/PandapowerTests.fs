module Planner.Tests.Formats.PandapowerTests

open System
open System.Text
open System.Text.Json
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Formats.Fixtures

let private table (name: string) (columns: string) (rows: string list) =
    let heads, index =
        JsonSerializer.Serialize(columns.Split ' '), JsonSerializer.Serialize [| 0 .. rows.Length - 1 |]

    let data = rows |> List.map (sprintf "[%s]") |> String.concat ","

    let frame =
        JsonSerializer.Serialize(
            $"""{{"columns":{heads},"index":{index},"data":[{data}]}}""",
            JsonSerializerOptions(Encoder = Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)
        )

    $"\"{name}\": {{\"_module\": \"os\", \"_class\": \"DataFrame\", \"_object\": {frame}}}"

let network: string =
    [ table
          "bus"
          "name vn_kv in_service geo"
          [ """"Top",100,true,{"coordinates":[7,48]}"""
            "null,100,true,null"
            "null,20,true,null"
            "null,10,true,null"
            "null,100,true,null"
            "null,100,false,null" ]
      table "load" "bus p_mw scaling" [ "2,40,0.5"; "5,9,1" ]
      table "sgen" "bus p_mw scaling" [ "2,10,0.5" ]
      table "gen" "bus p_mw max_p_mw min_p_mw" [ "1,10,30,5" ]
      table "ext_grid" "bus max_p_mw" [ "0,200" ]
      table "storage" "bus p_mw max_e_mwh max_p_mw min_p_mw" [ "2,0,20,5,-10" ]
      table
          "line"
          "from_bus to_bus length_km x_ohm_per_km max_i_ka df parallel max_loading_percent"
          [ "0,1,10,0.4,1,0.9,2,50"; "0,1,10,0.4,1,1,1,null" ]
      table
          "trafo"
          "hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent shift_degree tap_side tap_pos tap_neutral tap_step_percent"
          [ """1,2,50,100,20,5,3,330,"hv",2,0,2.5""" ]
      table
          "trafo3w"
          "hv_bus mv_bus lv_bus sn_hv_mva sn_mv_mva sn_lv_mva vn_hv_kv vn_mv_kv vn_lv_kv vk_hv_percent vk_mv_percent vk_lv_percent"
          [ "0,2,3,100,50,25,100,20,10,10,5,10" ]
      table "impedance" "from_bus to_bus xft_pu sn_mva" [ "0,1,0.1,50" ]
      table "switch" "bus element et closed" [ """0,1,"l",false"""; """1,4,"b",true""" ]
      table "dcline" "from_bus to_bus p_mw loss_percent loss_mw max_p_mw" [ "0,4,10,2,0.5,25" ]
      table "pwl_cost" "et element points" [ """"gen",0,[[0,10,3],[10,30,7]]""" ]
      table "svc" "bus" [ "0" ] ]
    |> String.concat ",\n"
    |> sprintf """{"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": {%s, "f_hz": NaN}}"""

let private load (text: string) =
    loadFile "net.json" (ReadOptions(GeneratorCosts = true)) (Encoding.UTF8.GetBytes text)

[<Tests>]
let tests =
    testList
        "Formats.Pandapower"
        [ test "reads each element as pandapower defines it" {
              let loaded = load network
              let case = loaded.Case
              Expect.equal case.Buses[0] (Bus("0", X = 7.0, Y = 48.0, Label = "Top")) "a bus"
              Expect.sequenceEqual case.Loads [ Load("load 0", "2", 20.0); Load("dcline 0 loss", "4", 0.5) ] "the loads"

              Expect.sequenceEqual
                  (Seq.truncate 4 case.Generators)
                  [ Generator("gen 0", "1", 10.0, MarginalCost = 3.0)
                    Generator("gen 0 piece 2", "1", 20.0, MarginalCost = 7.0)
                    Generator("sgen 0", "2", 5.0, Minimum = 1.0)
                    Generator("ext_grid 0", "0", 200.0) ]
                  "the plants"

              Expect.sequenceEqual case.Storage [ Store("storage 0", "2", 10.0, 2.0, ChargeShare = 0.5) ] "the store"

              // The three windings' pairs are 0.2, 0.2 and 0.4 on 100 MVA.
              for name, capacity, reactance in
                  [ "line 0", sqrt 3.0 * 45.0, 0.04
                    "trafo 0", 50.0, 0.08 * 1.05
                    "trafo3w 0 hv", 100.0, 0.2
                    "trafo3w 0 lv", 25.0, 0.2
                    "impedance 0", 50.0, 0.2 ] do
                  expectNear (lineNamed name case).Capacity capacity name
                  expectNear (lineNamed name case).Reactance.Value reactance name

              for name in [ "switch 1"; "trafo3w 0 mv" ] do
                  Expect.isTrue (abs (lineNamed name case).Reactance.Value < 1e-6) $"{name} is a tie"

              Expect.equal
                  ((lineNamed "line 0" case).Circuits, (lineNamed "trafo 0" case).Shift, case.Lines.Count)
                  (2, Nullable -30.0, 8)
                  "the rest"

              Expect.equal
                  (Seq.last case.Lines)
                  (Line("dcline 0", "0", "4", 25.0, OneWay = true, Efficiency = 0.98))
                  "the DC line"

              expectWarned [ "'svc'"; "open switches" ] loaded
          }

          for name, text, parts in
              [ "a missing bus", network.Replace("[2,40,", "[9,40,"), [ "table load, row 0, column bus"; "'9'" ]
                "a file cut short", network[..300], [ "cut short" ]
                "deep nesting", String('[', 99_999), [ "64" ]
                "other JSON", """{"builds": []}""", [ "not a pandapower network" ] ] do
              test $"refuses {name}" { expectRefused parts (fun () -> load text) } ]
