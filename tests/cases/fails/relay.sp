agent Alice, Bob, Carol;
vis{Alice} vote: bool;
vis{Carol} got: bool;

proc Send { got := vote }

proc Relay {
  vis{Alice} pad: bool;
  vis{Carol} key: bool := pad;
  vis{Bob} sealed: bool := vote xor pad;
  vis{Carol} passed: bool := sealed;
  vis{Bob} receipt: bool := key;
  got := passed xor key
}
assert "Bob only carries the vote": Send [= Relay;
