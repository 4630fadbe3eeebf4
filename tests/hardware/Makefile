# Makes the netlists that are kept beside their Verilog, so that `make test` needs no Yosys, and the larger ones
# that `make bench` times. OUT is the folder that they go to.
OUT ?= .
AS_WRITTEN := proc; flatten; techmap; opt_expr; opt_clean -purge

save = yosys -q -p "read_verilog $<; $(1); write_json $@"

.PHONY: kept
.DELETE_ON_ERROR:
kept: $(addprefix $(OUT)/,dom.json hasty.json latched.json register.json keccak-25.json)

$(OUT)/dom.json $(OUT)/hasty.json $(OUT)/latched.json: $(OUT)/%.json: gadgets.v
	$(call save,hierarchy -top $*; $(AS_WRITTEN))

$(OUT)/register.json: gadgets.v
	$(call save,synth -top register)

$(OUT)/keccak-%.json: keccak.v
	$(call save,chparam -set W $$(($* / 25)) keccak; hierarchy -top keccak; $(AS_WRITTEN))
