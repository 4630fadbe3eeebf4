// Monty Hall. You pick a door; the host opens another that hides no car. Should you switch?
type Door = 1..3;
hid car: Door;
vis picked, opened: Door;

proc Host { opened :in {d for d in 1..3 where d != car and d != picked} }
proc Switch { picked := 6 - picked - opened }

show Host given { picked := 1; opened := 1 };

check "staying wins one time in three": prob(Host, picked = car) = 1/3;
check "switching wins two in three": prob({ Host; Switch }, picked = car) = 2/3;
check "no strategy does better": bayes(Host) = 2/3;

// A host who always opens the lowest door that he may is no easier to beat on average, yet he
// leaks more: when he skips a door, the car is behind it.
proc LazyHost { opened := min(d if d != car and d != picked else 3 for d in 1..3) }
proc Forget { opened := 1 }

check bayes(LazyHost) = 2/3;
check shannon(LazyHost) < shannon(Host);
assert not { Host; Forget } [= { LazyHost; Forget };
