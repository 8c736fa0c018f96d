package dev.sluice.kafka.dataset;

import dev.sluice.core.compute.IntList;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** An immutable list that loses entries anywhere and gains them at its end. An edit shares the pages that it leaves alone. */
final class PagedList<T> extends AbstractList<T> {
    /** A page has at most so many entries, and but for the last at least a quarter as many. */
    private static final int PAGE = 512;

    private final List<List<T>> pages;
    /** Where each page starts, and the size. */
    private final int[] starts;

    PagedList() {
        this(List.of());
    }

    private PagedList(List<List<T>> pages) {
        this.pages = pages;
        starts = new int[pages.size() + 1];
        for (int page = 0; page < pages.size(); page++) {
            starts[page + 1] = starts[page] + pages.get(page).size();
        }
    }

    @Override
    public int size() {
        return starts[pages.size()];
    }

    @Override
    public T get(int index) {
        int found = Arrays.binarySearch(starts, Objects.checkIndex(index, size()));
        int page = found >= 0 ? found : -found - 2;
        return pages.get(page).get(index - starts[page]);
    }

    @Override
    public Stream<T> stream() {
        return pages.stream().flatMap(List::stream);
    }

    /** Without the entries at these ascending places, and with more at the end. */
    PagedList<T> edited(int[] removed, List<T> added) {
        List<List<T>> next = new ArrayList<>(pages.size() + 1);
        List<T> loose = new ArrayList<>();
        for (int page = 0, gone = 0; page < pages.size(); page++) {
            boolean loses = gone < removed.length && removed[gone] < starts[page + 1];
            boolean gains = page == pages.size() - 1 && !added.isEmpty();
            if (loose.size() >= PAGE / 4) {
                bind(loose, next);
            }
            if (!loses && !gains && loose.isEmpty()) {
                next.add(pages.get(page));
                continue;
            }
            for (int index = starts[page]; index < starts[page + 1]; index++) {
                if (gone < removed.length && removed[gone] == index) {
                    gone++;
                } else {
                    loose.add(pages.get(page).get(index - starts[page]));
                }
            }
        }
        loose.addAll(added);
        bind(loose, next);
        return new PagedList<>(next);
    }

    /** The places, ascending, of the entries that a list of which this is an edit has lost. No entry may have come back. */
    @SuppressWarnings("ReferenceEquality")
    int[] removedFrom(PagedList<T> earlier) {
        IntList removed = new IntList();
        int page = 0;
        int at = 0;
        for (int old = 0; old < earlier.pages.size(); old++) {
            List<T> entries = earlier.pages.get(old);
            if (page < pages.size() && pages.get(page) == entries) {
                page++;
                continue;
            }
            for (int index = 0; index < entries.size(); index++) {
                if (page == pages.size() || pages.get(page).get(at) != entries.get(index)) {
                    removed.add(earlier.starts[old] + index);
                } else if (++at == pages.get(page).size()) {
                    page++;
                    at = 0;
                }
            }
        }
        return removed.toArray();
    }

    /** Moves the loose entries into pages of equal size. */
    private static <T> void bind(List<T> loose, List<List<T>> pages) {
        long size = loose.size();
        int count = (int) ((size + PAGE - 1) / PAGE);
        for (int page = 0; page < count; page++) {
            pages.add(List.copyOf(loose.subList((int) (page * size / count), (int) ((page + 1) * size / count))));
        }
        loose.clear();
    }
}
