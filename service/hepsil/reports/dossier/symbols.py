"""The field's symbols for the names in trace formulas. A name that is not here is set as words."""

from functools import lru_cache
from typing import NamedTuple


class Symbol(NamedTuple):
    base: str
    subscript: str
    meaning: str
    unit: str


def _read(lines: str) -> dict[str, Symbol]:
    symbols: dict[str, Symbol] = {}
    for line in lines.strip().splitlines():
        names, symbol, meaning, unit = (*map(str.strip, line.split("|")), "")[:4]
        base, _, index = symbol.partition("_")
        symbols |= dict.fromkeys(names.split(", "), Symbol(base, index, meaning, unit))
    return symbols


# Names | symbol | meaning | unit. "a with b" holds for a where the step also takes b.
_INPUTS = _read("""
actual, frequency, frequencies | f | frequency of the event | a year
beta | β | dependence: the chance that one error is simply repeated
beta with du, beta with safe, beta with factor | β | common-cause share of undetected failures
beta with highest | β | common-cause share of undetected failures
beta_d | β_D | common-cause share of detected failures
by_probability | SIL_prob | SIL by the PFD or PFH alone
causes | f_cause | frequency from each cause | a year
channels, n | N | number of channels
check | HEP_check | chance that the check misses the error
claimed | PFD_claimed | PFD claimed for the layer
composite | PSF_c | product of the performance shaping factors
consequences | C | size of each consequence
constant | c | constant part of the HEP
dd | λ_DD | dangerous detected failure rate | per hour
decades | d | decades by which the HEP falls from the worst to the best conditions
demands | f_D | demand rate | a year
design | PFD_design | PFD as designed
detection | HEP_detection | HEP of noticing the alarm
diagnosis | HEP_diagnosis | HEP of the diagnosis
action | HEP_action | HEP of the action
detection_failure | P_missed | chance that nothing reveals the error
down_time, down_times | t_E | equivalent down time, for each order of failure | h
du | λ_DU | dangerous undetected failure rate | per hour
effects | E | effect of each error-producing condition
equipment | PFD_equipment | PFD of each item of equipment
error_factor | EF | error factor: the 95th percentile over the median
errors | P_error | chance that errors defeat the function
errors_to_defeat, to_fail, r | r | failures or errors that defeat the vote
severity | S | rating of severity
likelihood | L | rating of likelihood
recovery | R_r | rating of the chance of recovery
exactly | P_k | chance of exactly k errors
exposures | x | exposure: interventions a year, times their count and safety layer
f0 | F_0 | practice factor at the table's row below
f1 | F_1 | practice factor at the table's row above
n0 | n_0 | tasks at the table's row below | a year
n1 | n_1 | tasks at the table's row above | a year
factor | C_MooN | factor that scales β for the vote
fault_tolerance | HFT | hardware fault tolerance
floor | PFD_min | lowest PFD that may be claimed
further_hours | t_further | further time on the task | h
hardware | PFD_hardware | PFD of the hardware
hardware with demands | PFH_hardware | PFH of the hardware | per hour
hep | HEP | human error probability
heps | HEP_i | HEP of each step or failure mode
hidden_hours | t_DU | equivalent down time of undetected failures alone | h
hours_averaged | T_M | time over which the average is taken | h
human | PFD_human | PFD from human error
inherent with omega | λ_0 | inherent failure rate | per hour
initiating | f_I | initiating frequency | a year
intercept | b | intercept of the calibration line
intervals, T | T | interval of the test that reveals each share of failures | h
k | k | order of the failure, plus one
layers | PFD_layer | PFD credited to each layer
limit with usual | X_limit | the PFD, PFH or frequency that the target allows
usual | X_usual | that figure with nothing impaired
impaired | X_impaired | that figure while the impairment lasts
limit | SIL_limit | highest SIL that architecture and capability allow
m | M | channels that must work
maort | MAORT | maximum allowable operator response time | min
min with inputs | k | inputs that must occur
inputs | P | probability of each input of the gate
mixed | PFD_mixed | PFD from an error on some channels with failures of the others
modifiers | P_modifier | probability of each enabling condition and conditional modifier
mrt | MRT | mean time to repair a failure that a test reveals | h
mttr | MTTR | mean time to restore a detected failure | h
multiplier, multipliers | F | multiplier of the HEP
nominal | HEP_0 | nominal human error probability
non_recovery | P_stands | chance that an error is not recovered
offsets | t_0 | delay of each channel's tests | h
omega | ω | organisation's addition to the failure rate
omega_at_worst | ω_max | that addition at the worst rating
opportunities, tasks | n | times that the task is done | a year
orders | A | orders in which the channels can fail, N!/(M − 1)!
pfd | PFD | average probability of failure on demand
pfh_per_hour | PFH | average frequency of dangerous failure | per hour
process | PFD_process | PFD from failures that the process causes
products | S_M | sum of the products of the safe rates of every M channels
proportion | a | assessed proportion of the full effect
rates | λ | failure rate of each device in series | per hour
rating, ratings | R | rating of each factor
ratios | q | share of each risk that remains
reaction_time | t_reaction | process reaction time | min
response | t_response | operator's response time | min
risks | R_0 | each risk without the option | a year
rrf | RRF | risk reduction factor
safe | λ_S | safe failure rate | per hour
safe_failure_fraction | SFF | safe failure fraction
safety_time | t_safety | process safety time | min
scores | s | score of each factor: its rating out of 100, or the rest of it if reversed
shares with du | c | share of the undetected failures that each test reveals
sil | SIL | safety integrity level
sli | SLI | success likelihood index
slope | a | slope of the calibration line
subsystems | X_subsystem | PFD of each subsystem, or its PFH outside low demand
theta | θ | share of the design's integrity that depends on the organisation
tolerable | f_T | tolerable frequency | a year
weight, weights | w | weight of each factor
years | t | period | years
chances | P_k | chance that errors hold k channels down, from none upward
pfds | PFD_k | PFD of the channels that are then left
lost | P_lost | chance that errors, together, hold too many channels down
counted | PFD_counted | what the hardware and human terms already hold
on_all | P_all | chance of the error on every channel
enough | P_enough | chance of it on enough channels to defeat the vote
duration | t_test | time out of service at each proof test | h
interval | T_1 | proof-test interval | h
dangerous | λ_D | dangerous failure rate | per hour
coverage with dangerous | DC | diagnostic coverage
sd | λ_SD | safe detected failure rate | per hour
t2 | t_CE | equivalent down time of a channel | h
t3 | t_GE | equivalent down time of the group | h
switchover | K | share of detected failures that are switched over
together with before | P_together | chance that this layer and those before it are all down
before | P_before | chance that those before it are all down
median | x_50 | median
events with spread | n | incidents on record
inherent with spread | n_i | inherent errors of this kind of action
total with spread | n_all | inherent errors of all kinds
spread | s | spread of the calibration curve
age | τ | time since the last test that would have revealed the failure | h
mean_age | τ_mean | that time on average, over the mission and all failures | h
coverages | c_T | coverage of each test
highest | λ_1 | highest rate in the common-cause group | per hour
second | λ_2 | second highest rate in the group | per hour
whole | λ_device | the device's whole rate | per hour
common | λ_CC | rate of each common cause | per hour
singles | λ_single | safe rate of each device that can trip it alone | per hour
together | λ_joint | rate of trips by coinciding safe failures | per hour
comparison_failure | P_unseen | chance that comparing the channels misses the error
round_coverage | c_round | share of errors that the round finds
others | f_others | frequency from the causes that do not credit the function | a year
without | f_without | frequency from the causes that do, were it absent | a year
failures | h | what each failure adds to the PFH | per hour
failures with hours | n_F | failures on record
hours | t_service | time in service | h
prior with hours | λ_0 | rate expected before the records | per hour
prior | HEP_0 | HEP expected before the records
errors with opportunities, at_most | x | errors on record
opportunities with errors, opportunities with at_most | n | opportunities on record
confidence | p | confidence level
degrees | df | degrees of freedom
""")

# How a step's label begins | the symbol of its value | meaning | unit. The first match holds.
_RESULTS = _read("""
Hardware PFD | PFD_hardware | PFD of the hardware
Hardware PFH | PFH_hardware | PFH of the hardware | per hour
Human PFD | PFD_human | PFD from human error
Mixed PFD | PFD_mixed | PFD from an error on some channels with failures of the others
PFD, Claimable PFD, Credit limit, Conditional PFD, Credited PFD, Operational PFD | PFD |
PFH | PFH | | per hour
SIL, Required SIL | SIL |
Required RRF | RRF |
HEP, Operator's HEP, Baseline HEP, Mean HEP, Median HEP | HEP |
Nominal HEP | HEP_0 |
Equivalent down time | t_E | | h
Safe failure fraction | SFF |
Success likelihood index | SLI |
MAORT | MAORT | | min
Spurious trips per hour | STR | spurious trip rate | per hour
Hidden rate of, Own hidden rate, Undetected rate | λ_DU | | per hour
Detected rate, Own detected rate | λ_DD | | per hour
Updated rate | λ | | per hour
Spurious trips a year | STR | spurious trip rate | a year
Hours a year | t | | h
Demands a year | f_D | | a year
Practice factor | F |
Initiating frequency | f_I | | a year
Frequency a year, Failures a year | f | | a year
Chance of enough errors | P_error |
Chance, Gate, Mean chance | P | probability
""")


@lru_cache(maxsize=4096)
def symbol_for(name: str, beside: tuple[str, ...]) -> Symbol | None:
    special = (_INPUTS.get(f"{name} with {other}") for other in beside)
    return next(filter(None, special), _INPUTS.get(name))


@lru_cache(maxsize=1024)
def symbol_of_value(label: str) -> Symbol | None:
    return next((symbol for start, symbol in _RESULTS.items() if label.startswith(start)), None)
