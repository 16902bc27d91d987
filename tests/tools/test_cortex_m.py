"""The emulated Cortex-M computes, counts, measures and faults as the processor would."""

import random
import struct

import emulators
import pytest
import unicorn
from arm_program import BuildError
from cortex_m import CPUS, CortexM, Fault
from support.need import need

M0, M4 = CPUS
each_cpu = pytest.mark.parametrize("cpu", CPUS)


@pytest.fixture
def build(tmp_path):
    need(emulators.arm_gcc(), "arm-none-eabi-gcc")

    def build(cpu, source, keep=("f",), **options):
        (tmp_path / "f.c").write_text(source)
        return CortexM(cpu, [tmp_path / "f.c"], keep=keep, **options)

    return build


def assembly(*lines):
    body = "\\n".join([".syntax unified", *lines])
    return f'__attribute__((naked)) void f(void) {{ __asm__("{body}"); }}'


@each_cpu
def test_arguments_memory_and_library_calls(build, cpu):
    source = """
        #include <math.h>
        int bias = BIAS, result[2];
        int f(const short *x, int a, int b, int c, int d, int e) {
            result[0] = x[0] / a + b * c;
            result[1] = (int)sqrtf(x[1] * 0.25f);
            return bias + d - e;
        }"""
    chip = build(cpu, source, defines={"BIAS": 5})
    chip.put(b"odd")
    x = chip.put(struct.pack("<2h", -100, 400))
    assert chip.call("f", x, 7, 3, 4, 10, 100) == -85
    assert struct.unpack("<2i", chip.read("result")) == (-2, 10)
    chip.write("bias", struct.pack("<i", 1000))
    assert chip.call("f", x, 7, 3, 4, 10, 100) == 910
    with pytest.raises(ValueError, match="do not fit in bias"):
        chip.write("bias", bytes(5))


def test_sizes_leave_out_what_is_unused(build):
    source = "const char a[100] = {1}; char b[20] = {1}, c[300], unused[999]; void f(void) {}"
    chip = build(M4, source, keep=["a", "b", "c", "f"])
    assert chip.program.sections == {".text": 4, ".rodata": 100, ".data": 20, ".bss": 300}
    assert (chip.program.flash_bytes, chip.program.ram_bytes) == (124, 320)


@each_cpu
def test_a_loop_of_known_length_and_depth(build, cpu):
    loop = ["1: subs r0, #1", "bne 1b"]
    source = assembly("push {r4, r5, lr}", *loop, "pop {r4, r5, pc}")
    chip = build(cpu, source, counting=True)
    assert chip.peak_stack() == 0
    chip.call("f", 1000)
    chip.call("f", 1)
    assert (chip.instructions, chip.peak_stack()) == (2002 + 4, 12)


@pytest.mark.parametrize("argument", [0, 1])
def test_it_blocks_count_whole_even_across_pages(build, argument):
    block = ["cmp r0, #0", "itete eq", "addeq r1, #1", "addne.w r2, #999", "moveq r3, r1"]
    chip = build(M4, assembly(*[*block, "movne r3, r2"] * 1000, "bx lr"), counting=True)
    chip.call("f", argument)
    assert chip.instructions == 6001


@each_cpu
def test_counts_agree_with_a_hook_on_every_instruction(build, cpu):
    source = """
        int f(const int *x, int n) {
            int sum = 0;
            for (int i = 1; i < n; i++) {
                int step = x[i] > x[i - 1] ? x[i] - 3 : x[i - 1] ^ 77;
                if (step > 300) sum += step / (i | 1); else if (step & 1) sum -= i;
            }
            return sum;
        }"""
    samples = struct.pack("<500i", *random.Random(1).choices(range(-999, 999), k=500))
    counted, traced, trace = build(cpu, source, counting=True), build(cpu, source), []
    traced.uc.hook_add(unicorn.UC_HOOK_CODE, lambda uc, address, size, _: trace.append(address))
    for chip in counted, traced:
        chip.call("f", chip.put(samples), 500)

    # The hook misses what an IT block skips, so take each block's length from its IT's mask.
    executed, it_blocks, inside = 0, 0, set()
    for address in trace:
        if address in inside:
            continue
        executed, inside = executed + 1, set()
        mask, opcode = traced.read(address, 2)
        if opcode == 0xBF and mask & 0xF:
            it_blocks, address = it_blocks + 1, address + 2
            for _ in f"{mask & 0xF:04b}".rstrip("0"):
                inside.add(address)
                address += 4 if traced.read(address + 1, 1)[0] >> 3 >= 0b11101 else 2
            executed += len(inside)
    assert counted.instructions == executed
    assert (it_blocks > 0) == (cpu == M4)


@pytest.mark.parametrize("access", ["ldr r0, [r0]", "ldrh r0, [r0]", "str r0, [r0]"])
def test_only_the_m0_faults_on_unaligned_access(build, access):
    m0, m4 = (build(cpu, assembly(access, "movs r0, #7", "bx lr")) for cpu in CPUS)
    assert m4.call("f", m4.put(bytes(8)) + 1) == m0.call("f", m0.put(bytes(8))) == 7
    with pytest.raises(Fault, match=r"in f\+0x0; an unaligned"):
        m0.call("f", m0.put(bytes(8)) + 1)


@pytest.mark.parametrize(
    "lines",
    [["udiv r0, r0, r1"], ["movw r0, #1"], ["it eq", "moveq r0, r1"], ["cbz r0, 1f", "nop", "1:"]],
)
def test_the_m0_refuses_later_instructions(build, lines):
    source = assembly(".arch armv7-m", *lines, "bx lr")
    with pytest.raises((Fault, BuildError), match=r"Invalid instruction|outside ARMv6-M"):
        build(M0, source).call("f", 1, 1)


def test_wild_writes_hangs_and_warnings_are_reported(build):
    source = "const int fixed = 1; void f(volatile int *p) { *p = 1; while (*p) {} }"
    chip = build(M4, source, keep=["f", "fixed"])
    for pointer, cause in (0, "UNMAPPED"), (chip.address("fixed"), "PROT"):
        with pytest.raises(Fault, match=cause):
            chip.call("f", pointer)
    with pytest.raises(Fault, match="did not return"):
        chip.call("f", chip.put(bytes(4)), timeout=0.1)
    with pytest.raises(BuildError, match="unused parameter"):
        build(M4, "void f(int x) {}")
