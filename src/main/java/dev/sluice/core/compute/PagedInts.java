package dev.sluice.core.compute;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * Numbered slots, each empty or holding an int from 0 on. Immutable: an edit shares the pages that it leaves alone, so
 * making it, and finding it again by comparison, both cost what it changed.
 */
public final class PagedInts {
    public static final int EMPTY = -1;

    private static final int PAGE = 256;

    private final int[][] pages;
    /** The filled slots before each page, and after the last. */
    private final int[] filledBefore;

    private final int slots;

    private PagedInts(int[][] pages, int[] filledBefore, int slots) {
        this.pages = pages;
        this.filledBefore = filledBefore;
        this.slots = slots;
    }

    /** So many slots, all filled. */
    public static PagedInts of(int slots, IntUnaryOperator value) {
        int[][] pages = new int[pagesFor(slots)][];
        int[] filledBefore = new int[pages.length + 1];
        for (int page = 0; page < pages.length; page++) {
            int filled = Math.min(PAGE, slots - page * PAGE);
            pages[page] = new int[PAGE];
            for (int at = 0; at < filled; at++) {
                pages[page][at] = value.applyAsInt(page * PAGE + at);
            }
            Arrays.fill(pages[page], filled, PAGE, EMPTY);
            filledBefore[page + 1] = filledBefore[page] + filled;
        }
        return new PagedInts(pages, filledBefore, slots);
    }

    /** No slot from this one on has ever been filled. */
    public int slots() {
        return slots;
    }

    public int filled() {
        return filledBefore[pages.length];
    }

    public int get(int slot) {
        return slot < slots ? pages[slot / PAGE][slot % PAGE] : EMPTY;
    }

    /** The values of the filled slots, in order. */
    public int[] values() {
        int[] values = new int[filled()];
        int next = 0;
        for (int[] page : pages) {
            for (int value : page) {
                if (value != EMPTY) {
                    values[next++] = value;
                }
            }
        }
        return values;
    }

    /** For each of these ascending slots, how many filled ones come before it. */
    public int[] ranks(int[] ascending) {
        int[] ranks = new int[ascending.length];
        for (int i = 0, slot = 0, rank = 0; i < ranks.length; i++) {
            int page = ascending[i] / PAGE;
            if (page * PAGE > slot) {
                slot = page * PAGE;
                rank = filledBefore[page];
            }
            for (; slot < ascending[i]; slot++) {
                rank += pages[page][slot % PAGE] == EMPTY ? 0 : 1;
            }
            ranks[i] = rank;
        }
        return ranks;
    }

    /** The reverse of {@link #ranks}: the filled slots that have these ascending ranks. */
    public int[] slotsAt(int[] ascending) {
        int[] found = new int[ascending.length];
        for (int i = 0, page = 0, at = 0, rank = 0; i < found.length; i++) {
            for (; filledBefore[page + 1] <= ascending[i]; at = 0) {
                rank = filledBefore[++page];
            }
            for (; rank < ascending[i] || pages[page][at] == EMPTY; at++) {
                rank += pages[page][at] == EMPTY ? 0 : 1;
            }
            found[i] = page * PAGE + at;
        }
        return found;
    }

    /** The slots, ascending, that hold something else than in one of which this is an edit. */
    public int[] changedSince(PagedInts earlier) {
        IntList changed = new IntList();
        for (int page = 0; page < pages.length; page++) {
            if (!earlier.has(page, pages[page])) {
                for (int at = 0; at < PAGE; at++) {
                    if (pages[page][at] != earlier.get(page * PAGE + at)) {
                        changed.add(page * PAGE + at);
                    }
                }
            }
        }
        return changed.toArray();
    }

    /** An edit that may fill the slots below this bound. */
    public Edit edit(int bound) {
        return new Edit(Math.max(slots, bound));
    }

    private boolean has(int page, int[] same) {
        return page < pages.length && pages[page] == same;
    }

    private static int pagesFor(int slots) {
        return (slots + PAGE - 1) / PAGE;
    }

    /** Changes to the slots, which {@link #done} ends. */
    public final class Edit {
        private final int bound;
        private final int[][] edited;
        private final int[] gained;

        private Edit(int bound) {
            this.bound = bound;
            edited = Arrays.copyOf(pages, pagesFor(bound));
            gained = new int[edited.length];
            for (int page = pages.length; page < edited.length; page++) {
                edited[page] = new int[PAGE];
                Arrays.fill(edited[page], EMPTY);
            }
        }

        /** Returns what the slot held. */
        public int set(int slot, int value) {
            int page = slot / PAGE;
            int old = edited[page][slot % PAGE];
            if (old != value) {
                edited[page] = has(page, edited[page]) ? edited[page].clone() : edited[page];
                edited[page][slot % PAGE] = value;
                gained[page] += (old == EMPTY ? 1 : 0) - (value == EMPTY ? 1 : 0);
            }
            return old;
        }

        public PagedInts done() {
            int[] before = new int[edited.length + 1];
            for (int page = 0, gain = 0; page < edited.length; page++) {
                gain += gained[page];
                before[page + 1] = filledBefore[Math.min(page + 1, pages.length)] + gain;
            }
            return new PagedInts(edited, before, bound);
        }
    }
}
