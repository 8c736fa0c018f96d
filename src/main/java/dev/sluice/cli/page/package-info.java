/** A pipe's live page. {@code PageServer} answers, {@code Gate} decides whom, and {@code Board} works out what it shows. */
@NullMarked
package dev.sluice.cli.page;

import org.jspecify.annotations.NullMarked;
