// A hidden Markov chain. The weather is hidden and tends to last; all you see is whether a
// colleague brings an umbrella. Running the program is filtering: each row is a posterior.
type Weather = {dry, rain};
hid weather: Weather;

proc Tomorrow { weather := weather (+ 7/10) (dry if weather = rain else rain) }
proc Umbrella { reveal true (+ 9/10 if weather = rain else 2/10) false }
proc Watch(days) { for day in 1..days do Tomorrow; Umbrella od }

show Watch(2);

check "watching for longer helps": shannon(Watch(4)) < shannon(Watch(1));
print shannon(Watch(4));

// Missing a day can only lose information, whatever you knew before and whatever you want to know.
assert Watch(3) [< { Watch(1); Tomorrow; Watch(1) };
