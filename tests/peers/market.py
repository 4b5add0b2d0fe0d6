#!/usr/bin/env python3
"""Solve job requests that use any part of the model but storageConditions with SCIP: one request a line in, an array of results out.

    market.py REQUESTS.jsonl [--seconds 10]

It writes every outage out as its own copy of the network in angle form, and gives every choice a binary variable,
so it shares no idea with the service's solver. It is meant for small requests.
"""
import argparse
import json
import math
from collections import defaultdict

from pyscipopt import Model, exp, quicksum, sin

import model
from solve import ramp_rows, segments


class Market:
    def __init__(self, job):
        self.job, self.system, self.scip = job, job["system"], Model()
        self.count, self.prices = model.interval_count(job), job.get("penaltyPrices", {})
        self.costs, self.masses, self.outputs = [], defaultdict(list), []
        stores = [self.add_store(store) for store in self.system.get("storage", [])]
        for t in range(self.count):
            self.outputs.append([self.add_unit(t, i, unit) for i, unit in enumerate(self.system["units"])])
            self.add_reserves(t)
            self.add_grid(t, [powers[t] for powers in stores])
        for pollutant, policy in job.get("emissionPolicies", {}).items():
            mass = self.scip.addVar(lb=None)
            self.scip.addCons(mass >= quicksum(self.masses[pollutant]))
            self.costs.append(policy.get("pricePerMass", 0) * mass)
            if "capMass" in policy:
                self.scip.addCons(model.hours(job) * mass <= policy["capMass"])
        self.scip.setObjective(model.hours(job) * quicksum(self.costs))

    def miss(self, price, most=None):
        """A variable charged at a penalty price, or 0 where the request gives none."""
        if price not in self.prices:
            return 0
        self.costs.append(self.prices[price] * (amount := self.scip.addVar(ub=most)))
        return amount

    def within(self, value, low, high, price=None):
        excess = self.miss(price)
        if low > -math.inf:
            self.scip.addCons(value + excess >= low)
        if high < math.inf:
            self.scip.addCons(value - excess <= high)

    def limits(self, unit, t):
        online, low, high = model.limits(self.job, unit, t)
        conditions, ramp = self.job.get("conditions", {}).get(unit["id"], {}), unit.get("ramp", {})
        if online:
            high = min(high, model.at(conditions.get("availableMw", math.inf), t))
            if not (model.limits(self.job, unit, t - 1)[0] if t else conditions.get("previousOnline", True)):
                high = min(high, ramp.get("startupMaxMw", math.inf))
            if t + 1 < self.count and not model.limits(self.job, unit, t + 1)[0]:
                high = min(high, ramp.get("shutdownMaxMw", math.inf))
        return online, low, high

    def add_unit(self, t, i, unit):
        online, low, high = self.limits(unit, t)
        p = self.scip.addVar(lb=low, ub=high)
        if not online:
            return p
        for least, most, tied in ramp_rows(self.job, unit, t):
            self.within(p - self.outputs[-1][i] if tied else p, least, most, "rampExcessPerMwh")
        for zone in unit.get("prohibitedZones", []):
            above = self.scip.addVar(vtype="B")
            self.scip.addCons(p <= zone["fromMw"] + (high - zone["fromMw"]) * above)
            self.scip.addCons(p >= low + (zone["toMw"] - low) * above)
        if offers := self.job.get("conditions", {}).get(unit["id"], {}).get("offer"):
            unit = unit | {"offer": model.at(offers, t)}
            unit.pop("cost", None), unit.pop("fuels", None)
        parts = [self.add_piece(*piece) for piece in segments(unit)]
        self.scip.addCons(quicksum(part for part, _ in parts) == p)
        self.scip.addCons(quicksum(chosen for _, chosen in parts) == 1)
        for pollutant, curve in unit.get("emissions", {}).items():
            mass = curve.get("quadratic", 0) * p * p + curve.get("linear", 0) * p + curve.get("constant", 0)
            if term := curve.get("exponential"):
                mass = mass + term["scale"] * exp(term["rate"] * p)
            self.scip.addCons((bound := self.scip.addVar(lb=None)) >= mass)
            self.masses[pollutant].append(bound)
        return p

    def add_piece(self, start, end, curve):
        p, chosen, cost = self.scip.addVar(lb=min(0, start), ub=max(0, end)), self.scip.addVar(vtype="B"), self.scip.addVar(lb=None)
        self.scip.addCons(p >= start * chosen), self.scip.addCons(p <= end * chosen)
        self.scip.addCons(cost >= curve.get("quadratic", 0) * p * p + curve.get("linear", 0) * p + curve.get("constant", 0) * chosen)
        self.costs.append(cost)
        if valve := curve.get("valvePoint"):
            ripple, wave = self.scip.addVar(), valve["amplitude"] * sin(valve["frequency"] * (start * chosen - p))
            self.scip.addCons(ripple >= wave), self.scip.addCons(ripple >= -wave), self.costs.append(ripple)
        return p, chosen

    def add_store(self, store):
        powers, energy = [], store["initialEnergyMwh"]
        for _ in range(self.count):
            charge, discharge, charging = self.scip.addVar(), self.scip.addVar(), self.scip.addVar(vtype="B")
            self.scip.addCons(charge <= store["maxChargeMw"] * charging)
            self.scip.addCons(discharge <= store["maxDischargeMw"] * (1 - charging))
            gain = store.get("chargeEfficiency", 1) * charge - discharge / store.get("dischargeEfficiency", 1)
            energy = energy + model.hours(self.job) * gain
            self.within(energy, store.get("minEnergyMwh", 0), store["maxEnergyMwh"])
            powers.append((store.get("bus"), discharge - charge))
        if "finalEnergyMwh" in store:
            self.scip.addCons(energy == store["finalEnergyMwh"])
        return powers

    def add_reserves(self, t):
        reserves, awards = self.job.get("reserves", []), defaultdict(list)
        for unit, p in zip(self.system["units"], self.outputs[t]):
            online, low, high = self.limits(unit, t)
            for direction, room in ("up", high - p), ("down", p - low):
                held = []
                for reserve in reserves:
                    if online and reserve["direction"] == direction and unit["id"] in reserve.get("eligibleUnits", [unit["id"]]):
                        offer = reserve.get("offers", {}).get(unit["id"], {})
                        self.costs.append(offer.get("pricePerMwh", 0) * (award := self.scip.addVar(ub=offer.get("maxMw"))))
                        held.append((reserve.get("responseMinutes", math.inf), award)), awards[reserve["id"]].append(award)
                self.scip.addCons(quicksum(award for _, award in held) <= room)
                for minutes, _ in held:
                    reach = unit.get("ramp", {}).get(f"{direction}MwPerHour", math.inf) * minutes / 60
                    self.within(quicksum(award for other, award in held if other <= minutes), -math.inf, reach)
        for reserve in reserves:
            self.scip.addCons((total := self.scip.addVar()) == quicksum(awards[reserve["id"]]))
            self.within(total, model.at(reserve["requirementMw"], t), math.inf, "reserveShortfallPerMwh")

    def add_grid(self, t, stores):
        demand, losses = model.bus_demand(self.job, t), self.scip.addVar(lb=None)
        self.scip.addCons(losses == model.losses_mw(self.system, self.outputs[t]))
        load = sum(max(0, mw) for mw in demand.values())
        net = {
            bus: self.miss("unservedPerMwh", max(0, mw)) - self.miss("surplusPerMwh") - mw - max(0, mw) / load * losses
            for bus, mw in demand.items()
        }
        for bus, power in [(unit.get("bus"), p) for unit, p in zip(self.system["units"], self.outputs[t])] + stores:
            net[bus] = net[bus] + power
        conditions = self.job.get("lineConditions", {})
        lines = [
            line | {field: model.at(series, t) for field, series in conditions.get(line["id"], {}).items()}
            for line in self.system.get("network", {}).get("lines", [])
        ]
        lines = [line for line in lines if line.get("inService", True)]
        self.add_flows(net, lines, intact=True)
        named = {contingency["line"] for contingency in self.job.get("contingencies", [])}
        for lost in [line for line in lines if self.job.get("allLineContingencies") or line["id"] in named]:
            if connects(rest := [line for line in lines if line is not lost], lost["from"], lost["to"]):
                self.add_flows(net, rest, intact=False)

    def add_flows(self, net, lines, intact):
        angle, left = {bus: self.scip.addVar(lb=-1e4, ub=1e4) / 1000 for bus in net}, dict(net)
        for line in lines:
            flow, difference = self.scip.addVar(lb=None), angle[line["from"]] - angle[line["to"]]
            self.scip.addCons(flow == model.mw_per_radian(self.system, line) * (difference - math.radians(line.get("shiftDegrees", 0))))
            limit = line.get("limitMw", math.inf) if intact else line.get("emergencyLimitMw", line.get("limitMw", math.inf))
            self.within(flow, -limit, limit, "lineOverloadPerMwh")
            if intact:
                low, high = line.get("minAngleDegrees", -math.inf), line.get("maxAngleDegrees", math.inf)
                self.within(difference, math.radians(low), math.radians(high))
            left[line["from"]], left[line["to"]] = left[line["from"]] - flow, left[line["to"]] + flow
        for mismatch in left.values():
            self.scip.addCons(mismatch == 0)


def connects(lines, start, end):
    reached = {start}
    for _ in lines:
        reached |= {bus for line in lines if reached & {line["from"], line["to"]} for bus in (line["from"], line["to"])}
    return end in reached


def solve(job, seconds):
    scip = Market(job).scip
    scip.hideOutput()
    # SCIP's tolerance is relative. Any looser, and its schedules gain by misses that the service would refuse.
    scip.setParams({"limits/time": seconds, "limits/gap": 1e-7, "numerics/feastol": 1e-9})
    # With these two reductions, SCIP 9 calls some networks infeasible for which there is a checked schedule.
    scip.setParams({"presolving/donotmultaggr": True, "constraints/components/maxprerounds": 0})
    try:
        scip.optimize()
    except Exception:  # PySCIPOpt reports numerical trouble with the base type.
        return {"outcome": "noSolution"}
    if not scip.getNSols():
        return {"outcome": "infeasible" if scip.getStatus() == "infeasible" else "noSolution"}
    outcome = "optimal" if scip.getStatus() in ("optimal", "gaplimit") else "feasible"
    return {"outcome": outcome, "objective": scip.getObjVal(), "lowerBound": max(scip.getDualbound(), -1e20)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("requests")
    parser.add_argument("--seconds", type=float, default=10)
    args = parser.parse_args()
    with open(args.requests) as requests:
        print(json.dumps([solve(json.loads(line), args.seconds) for line in requests]))
