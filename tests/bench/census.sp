// How often a person is found again in a table, from her age, sex, education and job:
// -D 'T=columns("census.csv", "age", "sex", "education", "job")'.
const T = [[17, 0, 0, 0], [18, 0, 0, 0]];
hid person: 0..len(T)-1;
proc Release { for k in 0..len(T[0])-1 do reveal T[person][k] od }
print bayes(Release);
print "unique": exposed(Release, 1);
