function mpc = four_bus
% A ring of four buses, made up for this project. The line from 1 to 3 is too weak
% for the cheap unit at bus 1, so the buses have different prices.
mpc.version = '2';
mpc.baseMVA = 100;

% bus type Pd  Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
  1   3    0   0  0  0  1    1  0  230    1    1.1  0.9;
  2   2    120 0  0  0  1    1  0  230    1    1.1  0.9;
  3   1    260 0  0  0  1    1  0  230    1    1.1  0.9;
  4   2    70  0  0  0  1    1  0  230    1    1.1  0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
  1   0  0  0    0    1  100   1      500  50;
  2   0  0  0    0    1  100   1      150  0;
  4   0  0  0    0    1  100   1      250  0;
];

% from to r     x    b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
  1    2  0.004 0.04 0 250   0     0     0     0     1      -360   360;
  1    3  0.003 0.03 0 160   0     0     0     0     1      -360   360;
  2    4  0.005 0.05 0 200   0     0     0     0     1      -360   360;
  3    4  0.002 0.02 0 220   0     0     0     0     1      -360   360;
];

% model startup shutdown n c2 c1 c0
mpc.gencost = [
  2 0 0 3 0.004 18 400;
  2 0 0 3 0.02  27 150;
  2 0 0 3 0.015 32 200;
];
