// Times Quartz on the cases that Bench/Part/Engine.pm writes, and compares its fires with qcron's.
// Usage: java Quartz.java HOLIDAYS FILE...
// A file named texts-* has an expression to parse on each line. A line of any other is a search:
// expression, zone, whether on the calendar, instant and qcron's next fire in ms.
// Prints for each file the seconds per line, and how many fires differ.

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.ParseException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import org.quartz.Calendar;
import org.quartz.CronExpression;
import org.quartz.impl.calendar.HolidayCalendar;
import org.quartz.impl.calendar.WeeklyCalendar;

public class Quartz {
    static final int ROUNDS = 5;
    static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    // Results go here, so that the compiler cannot drop the work.
    static volatile Object sink;

    record Case(CronExpression parsed, Calendar calendar, Date after, long expected) {
        // As Quartz's cron trigger searches.
        Date nextFire() {
            Date fire = parsed.getTimeAfter(after);

            while (calendar != null && !calendar.isTimeIncluded(fire.getTime())) {
                fire = parsed.getTimeAfter(fire);
            }
            return fire;
        }
    }

    interface Work<T> {
        Object on(T item) throws ParseException;
    }

    static Calendar workingDays(String holidays, TimeZone zone) {
        HolidayCalendar calendar = new HolidayCalendar(new WeeklyCalendar(null, zone), zone);

        for (String day : holidays.split(",")) {
            calendar.addExcludedDate(Date.from(LocalDate.parse(day).atStartOfDay(zone.toZoneId()).toInstant()));
        }
        return calendar;
    }

    static List<Case> read(String file, String holidays) throws IOException, ParseException {
        Map<String, CronExpression> expressions = new HashMap<>();
        Map<TimeZone, Calendar> calendars = new HashMap<>();
        List<Case> cases = new ArrayList<>();

        for (String line : Files.readAllLines(Path.of(file))) {
            String[] fields = line.split("\t");
            String key = fields[0] + "\t" + fields[1];
            TimeZone zone = TimeZone.getTimeZone(fields[1]);

            if (!expressions.containsKey(key)) {
                expressions.put(key, new CronExpression(fields[0]));
                expressions.get(key).setTimeZone(zone);
            }
            cases.add(new Case(expressions.get(key),
                    fields[2].equals("t") ? calendars.computeIfAbsent(zone, z -> workingDays(holidays, z)) : null,
                    new Date(Long.parseLong(fields[3])), Long.parseLong(fields[4])));
        }
        return cases;
    }

    // This thread's CPU time in the best round, which leaves out warming up and garbage collection.
    static <T> double secondsEach(List<T> cases, Work<T> work) throws ParseException {
        long best = Long.MAX_VALUE;

        for (int round = 0; round < ROUNDS; round++) {
            long start = THREADS.getCurrentThreadCpuTime();

            for (T item : cases) {
                sink = work.on(item);
            }
            best = Math.min(best, THREADS.getCurrentThreadCpuTime() - start);
        }
        return best / 1e9 / cases.size();
    }

    public static void main(String[] arguments) throws IOException, ParseException {
        for (String file : List.of(arguments).subList(1, arguments.length)) {
            if (file.contains("/texts-")) {
                System.out.println(secondsEach(Files.readAllLines(Path.of(file)), CronExpression::new) + "\t0");
                continue;
            }
            List<Case> cases = read(file, arguments[0]);
            long differing = cases.stream().filter(item -> item.nextFire().getTime() != item.expected).count();

            System.out.println(secondsEach(cases, Case::nextFire) + "\t" + differing);
        }
    }
}
